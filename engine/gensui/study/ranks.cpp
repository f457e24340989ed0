// The protocol. Every rank sends its assignment to rank 0, which tells each leader its team. A
// leader sends each follower an empty message. A follower then sends requests, each answered with a
// batch, and last a farewell, with the error that ended its work if there was one.

#include "gensui/study/ranks.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <exception>
#include <filesystem>
#include <map>
#include <mutex>
#include <stdexcept>
#include <thread>

#include "gensui/base/output_file.hpp"
#include "gensui/study/mpi_module.hpp"
#include "gensui/study/store/bytes.hpp"

namespace gensui {
namespace {

namespace fs = std::filesystem;

constexpr const char* module_name = "gensui_mpi.so";
constexpr std::chrono::microseconds polling_interval{200};
constexpr std::uint64_t farewell = ~std::uint64_t{0};  // in place of the count of cases wanted

/// The processes of a launch cannot reach one another. The text says why.
class NoMpi : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What a rank was asked to do.
struct Assignment {
  std::string output;    ///< the real path of its results file
  std::string identity;  ///< of its study and shard
  int threads = 0;
};

/// A follower knows only the leader.
struct Team {
  int leader = 0;
  std::vector<int> followers;
  int threads = 0;          ///< of the followers together
  int mismatched_rank = 0;  ///< a follower whose identity is not the leader's; 0 if there is none
};

/// Near the program, or near the shared library that holds the engine.
std::optional<fs::path> find_module() {
  std::error_code ignored;
  std::vector<fs::path> homes{fs::read_symlink("/proc/self/exe", ignored)};
  if (Dl_info self{}; ::dladdr(module_name, &self) != 0 && self.dli_fname != nullptr &&
                      fs::path(self.dli_fname).is_absolute()) {
    homes.emplace_back(self.dli_fname);
  }
  for (const fs::path& home : homes) {
    for (const char* folder : {".", "gensui", "../lib/gensui"}) {
      const fs::path path = home.parent_path() / folder / module_name;
      if (!home.empty() && fs::exists(path, ignored)) return path;
    }
  }
  return std::nullopt;
}

const MpiModule* load_module(const Launch& launch) {
  if (!launch.offers_mpi) throw NoMpi("srun started them without MPI");
  const std::optional<fs::path> path = find_module();
  if (!path) throw NoMpi(fmt::format("this gensui has no MPI module ({})", module_name));
  // Open MPI's own plug-ins need its symbols to be global. It cannot be unloaded safely.
  void* library = ::dlopen(path->c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* module = library != nullptr ? ::dlsym(library, mpi_module_symbol) : nullptr;
  if (module == nullptr)
    throw NoMpi(fmt::format("gensui's MPI module does not load: {}", ::dlerror()));
  return static_cast<const MpiModule*>(module);
}

/// MPI, from its start to its end.
class Connection {
 public:
  /// Throws NoMpi if the launcher offers none, or if there is no module that suits it.
  explicit Connection(const Launch& launch) : launch_(launch), module_(load_module(launch)) {
    int rank = 0;
    int size = 0;
    const bool allows_threads = module_->start(&rank, &size);
    if (allows_threads && rank == launch.rank && size == launch.size) return;
    module_->finish();
    throw NoMpi(allows_threads ? "gensui was built for another MPI, which does not see the ranks"
                               : "this MPI cannot be called from threads");
  }

  ~Connection() { module_->finish(); }
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  [[nodiscard]] const Launch& launch() const { return launch_; }

  void send(int to, std::string_view message) const {
    module_->send(to, message.data(), message.size());
  }

  /// Gives the sender and the message. It sleeps while it waits, to leave the core to the cases.
  [[nodiscard]] std::pair<int, std::string> receive() const {
    int from = 0;
    std::uint64_t size = 0;
    while (!module_->poll(&from, &size)) std::this_thread::sleep_for(polling_interval);
    std::string message(size, '\0');
    module_->receive(from, message.data(), size);
    return {from, std::move(message)};
  }

 private:
  Launch launch_;
  const MpiModule* module_;
};

std::string message_of(std::uint64_t number, std::string_view text) {
  std::string message;
  ByteWriter out(message);
  out.count(number);
  out.text(text);
  return message;
}

std::string encode_team(const Team& team) {
  std::string message;
  ByteWriter out(message);
  out.count(team.threads);
  out.count(team.mismatched_rank);
  out.count(team.followers.size());
  for (const int rank : team.followers) out.count(rank);
  return message;
}

Team decode_team(int leader, std::string_view message) {
  ByteReader in(message);
  const auto next = [&] { return static_cast<int>(in.count()); };
  Team team{.leader = leader, .threads = next(), .mismatched_rank = next()};
  team.followers.resize(next());
  for (int& rank : team.followers) rank = next();
  return team;
}

std::string encode_allotment(const Allotment& allotment) {
  std::string message;
  ByteWriter out(message);
  out.count(allotment.batch.first);
  out.count(allotment.batch.count);
  out.count(allotment.fair_share);
  for (const IntensityRun& run : allotment.earlier_runs) {
    out.numbers({&run.intensity, 1});
    out.text(run.verdicts);
  }
  return message;
}

Allotment decode_allotment(std::string_view message) {
  ByteReader in(message);
  Allotment allotment{{in.count(), in.count()}, in.count()};
  while (!in.at_end()) allotment.earlier_runs.push_back({in.numbers(1)[0], std::string(in.text())});
  return allotment;
}

/// The part of rank 0. Gives its own team.
Team announce_teams(const Connection& connection, const Assignment& own) {
  std::vector<Assignment> assignments(connection.launch().size, own);
  for (std::size_t arrived = 1; arrived < assignments.size(); ++arrived) {
    const auto [rank, message] = connection.receive();
    ByteReader in(message);
    const auto threads = static_cast<int>(in.count());
    assignments.at(rank) = {std::string(in.text()), std::string(in.text()), threads};
  }
  std::map<std::string, Team> teams;
  for (int rank = 0; rank < connection.launch().size; ++rank) {
    const Assignment& assignment = assignments[rank];
    Team& team = teams.try_emplace(assignment.output, Team{.leader = rank}).first->second;
    if (team.leader == rank) continue;
    team.followers.push_back(rank);
    team.threads += assignment.threads;
    if (assignment.identity != assignments[team.leader].identity) team.mismatched_rank = rank;
  }
  for (const auto& [output, team] : teams) {
    if (team.leader != 0) connection.send(team.leader, encode_team(team));
  }
  return teams.at(own.output);
}

/// Waits for every other rank.
Team form_team(const Connection& connection, const Assignment& own) {
  if (connection.launch().rank == 0) return announce_teams(connection, own);
  std::string message = message_of(own.threads, own.output);
  ByteWriter(message).text(own.identity);
  connection.send(0, message);
  const auto [sender, answer] = connection.receive();
  return answer.empty() ? Team{.leader = sender} : decode_team(connection.launch().rank, answer);
}

class Leader {
 public:
  Leader(const Connection& connection, const Team& team)
      : connection_(connection), present_(team.followers.size()) {
    for (const int rank : team.followers) connection_.send(rank, "");
  }

  /// Dismisses the ranks that are still asking for work.
  ~Leader() {
    try {
      serve(nullptr);
    } catch (const std::exception& error) {
      static_cast<void>(error);  // the error that cut the run short is the one to report
    }
  }

  Leader(const Leader&) = delete;
  Leader& operator=(const Leader&) = delete;

  /// As Followers::serve. Without a dispatcher every request gets an empty batch.
  void serve(Dispatcher* dispatcher) {
    std::exception_ptr first_error;
    while (present_ > 0) {
      const auto [rank, message] = connection_.receive();
      ByteReader in(message);
      const std::uint64_t wanted = in.count();
      const std::string_view text = in.text();
      Allotment allotment;
      try {
        if (wanted == farewell) {
          --present_;
          if (!text.empty()) throw AnalysisError(fmt::format("rank {}: {}", rank, text));
        } else if (dispatcher != nullptr) {
          allotment = dispatcher->exchange(text, wanted);
        }
      } catch (const std::exception&) {
        if (!first_error) first_error = std::current_exception();
        if (dispatcher != nullptr) dispatcher->close();
      }
      if (wanted == farewell) continue;
      connection_.send(rank, encode_allotment(allotment));
    }
    if (first_error) std::rethrow_exception(first_error);
  }

 private:
  const Connection& connection_;
  std::size_t present_;  // followers that have not said farewell
};

void require_agreement(const Team& team) {
  if (team.mismatched_rank == 0) return;
  throw InputError({},
                   fmt::format("rank {} has another scenario, other input files, other options or "
                               "another gensui than rank {}, but the same results file",
                               team.mismatched_rank, team.leader),
                   "give every rank the same command and every machine the same files, or give "
                   "each rank its own -o");
}

/// Solves cases for the leader until it has no more.
void follow_leader(const Connection& connection, const Team& team, const StudyPlan& plan,
                   const Shard& shard, int threads, const Monitor& monitor) {
  std::mutex mutex;
  std::string failure;
  try {
    work_on_study(plan, shard, threads, monitor, [&](std::string_view record, std::size_t wanted) {
      const std::lock_guard lock(mutex);
      connection.send(team.leader, message_of(wanted, record));
      return decode_allotment(connection.receive().second);
    });
  } catch (const std::exception& error) {
    failure = error.what();
  }
  connection.send(team.leader, message_of(farewell, failure));
}

/// For a study that cannot be shared, because of `obstacle`. Calls `run`, and explains a clash with
/// another rank over the output.
RunOutcome run_without_mpi(const Launch& launch, const std::string& obstacle,
                           const RunOptions& options, const std::function<RunOutcome()>& run) {
  const std::string cause =
      fmt::format("these {} copies of gensui cannot share a study: {}", launch.size, obstacle);
  const std::string remedy =
      launch.offers_mpi
          ? "use the mpirun or srun --mpi=pmix of the MPI that gensui was built with, or give each "
            "rank its own --shard I/N and -o"
          : "use srun --mpi=pmix or mpirun, or give each task its own --shard I/N and -o";
  if (options.shards == 1 && options.on_warning) {
    options.on_warning(fmt::format(
        "{}, so each would solve every case. To share the cases, {}. If each has a study of its "
        "own, pass --no-mpi",
        cause, remedy));
  }
  try {
    return run();
  } catch (const OutputInUse&) {
    throw InputError(
        {}, fmt::format("{}, and another process is already writing '{}'", cause, options.output),
        remedy);
  }
}

}  // namespace

RunOutcome share_study(const Launch& launch, const StudyPlan& plan, const std::string& identity,
                       int threads, const RunOptions& options,
                       const std::function<RunOutcome(const Followers&)>& lead) {
  // A rank that failed between the start of MPI and form_team would leave the others waiting.
  const Assignment own{real_path(options.output), identity, threads};
  std::optional<Connection> connection;
  try {
    connection.emplace(launch);
  } catch (const NoMpi& obstacle) {
    return run_without_mpi(launch, obstacle.what(), options, [&] { return lead({}); });
  }
  const Team team = form_team(*connection, own);
  if (team.leader != launch.rank) {
    follow_leader(*connection, team, plan, shard_of(options), threads, options.monitor);
    return {};
  }
  Leader leader(*connection, team);
  require_agreement(team);
  return lead({team.threads, [&](Dispatcher& dispatcher) { leader.serve(&dispatcher); }});
}

}  // namespace gensui

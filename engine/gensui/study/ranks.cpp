// A follower sends its identity and waits for a welcome; then requests, each answered with a batch;
// then a farewell, with the error that ended its work if one did.

#include "gensui/study/ranks.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <exception>
#include <filesystem>
#include <thread>

#include "gensui/base/parallel.hpp"
#include "gensui/base/text.hpp"
#include "gensui/study/bytes.hpp"

namespace gensui {
namespace {

namespace fs = std::filesystem;

constexpr const char* module_name = "gensui_mpi.so";
constexpr std::chrono::microseconds polling_interval{200};
constexpr std::uint64_t farewell = ~std::uint64_t{0};  // in place of the count of cases wanted

std::optional<int> environment_number(std::initializer_list<const char*> names) {
  for (const char* name : names) {
    const char* text = std::getenv(name);
    const std::optional<double> number = text != nullptr ? parse_number(text) : std::nullopt;
    if (number && *number >= 0 && *number < 1e9) return static_cast<int>(*number);
  }
  return std::nullopt;
}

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

[[noreturn]] void refuse_launch(const std::string& cause) {
  throw InputError({}, "an MPI launcher started this study, but " + cause,
                   "build gensui where that MPI is installed, or run without the launcher and "
                   "use --shard I/N");
}

const MpiModule* load_module() {
  const std::optional<fs::path> path = find_module();
  if (!path) refuse_launch(fmt::format("this gensui has no MPI module ({})", module_name));
  // Open MPI's own plug-ins need its symbols to be global. It cannot be unloaded safely.
  void* library = ::dlopen(path->c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* module = library != nullptr ? ::dlsym(library, mpi_module_symbol) : nullptr;
  if (module == nullptr)
    refuse_launch(fmt::format("its MPI module does not load: {}", ::dlerror()));
  return static_cast<const MpiModule*>(module);
}

std::string message_of(std::uint64_t number, std::string_view text) {
  std::string message;
  ByteWriter out(message);
  out.count(number);
  out.text(text);
  return message;
}

}  // namespace

std::optional<Launch> Launch::detect() {
  const auto rank = environment_number({"OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK"});
  const auto size =
      environment_number({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"});
  if (!rank || size.value_or(1) < 2) return std::nullopt;
  const auto local = environment_number({"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"});
  return Launch{*rank, *size, std::max(1, local.value_or(1))};
}

int Launch::default_threads() const {
  const int share = static_cast<int>(std::thread::hardware_concurrency()) / local_size;
  return std::clamp(share, 1, available_threads());
}

Connection::Connection(const Launch& launch) : module_(load_module()) {
  int rank = 0;
  int size = 0;
  const bool allows_threads = module_->start(&rank, &size);
  if (allows_threads && rank == launch.rank && size == launch.size) return;
  module_->finish();
  refuse_launch(allows_threads ? "gensui was built for another MPI, which does not see the ranks"
                               : "this MPI cannot be called from threads");
}

Connection::~Connection() { module_->finish(); }

void Connection::send(int to, std::string_view message) const {
  module_->send(to, message.data(), message.size());
}

std::pair<int, std::string> Connection::receive() const {
  int from = 0;
  std::uint64_t size = 0;
  while (!module_->poll(&from, &size)) std::this_thread::sleep_for(polling_interval);
  std::string message(size, '\0');
  module_->receive(from, message.data(), size);
  return {from, std::move(message)};
}

Leader::Leader(const Launch& launch, const std::string& identity)
    : connection_(launch), present_(launch.size - 1) {
  for (int arrived = 0; arrived < present_; ++arrived) {
    const auto [rank, message] = connection_.receive();
    ByteReader in(message);
    threads_ += static_cast<int>(in.count());
    if (in.text() != identity) dissenter_ = rank;
  }
  for (int rank = 1; rank <= present_; ++rank) connection_.send(rank, "");
}

Leader::~Leader() {
  try {
    serve(nullptr);
  } catch (const std::exception& error) {
    static_cast<void>(error);  // the error that cut the run short is the one to report
  }
}

void Leader::require_agreement() const {
  if (!dissenter_) return;
  throw InputError({},
                   fmt::format("rank {} has another scenario, other input files, other options or "
                               "another gensui than rank 0",
                               *dissenter_),
                   "give every rank the same command, and every machine the same files");
}

void Leader::serve(Dispatcher* dispatcher) {
  std::exception_ptr first_error;
  while (present_ > 0) {
    const auto [rank, message] = connection_.receive();
    ByteReader in(message);
    const std::uint64_t wanted = in.count();
    const std::string_view text = in.text();
    Batch batch;
    try {
      if (wanted == farewell) {
        --present_;
        if (!text.empty()) throw AnalysisError(fmt::format("rank {}: {}", rank, text));
      } else if (dispatcher != nullptr) {
        batch = dispatcher->exchange(text, wanted);
      }
    } catch (const std::exception&) {
      if (!first_error) first_error = std::current_exception();
      if (dispatcher != nullptr) dispatcher->close();
    }
    if (wanted == farewell) continue;
    std::string answer;
    ByteWriter(answer).count(batch.first);
    ByteWriter(answer).count(batch.count);
    connection_.send(rank, answer);
  }
  if (first_error) std::rethrow_exception(first_error);
}

void follow_leader(const Launch& launch, const std::string& identity, const StudyPlan& plan,
                   const Shard& shard, int threads, const Monitor& monitor) {
  const Connection connection(launch);
  connection.send(0, message_of(threads, identity));
  static_cast<void>(connection.receive());
  std::mutex mutex;
  std::string failure;
  try {
    work_on_study(plan, shard, threads, monitor, [&](std::string_view record, std::size_t wanted) {
      const std::lock_guard lock(mutex);
      connection.send(0, message_of(wanted, record));
      const auto answer = connection.receive();
      ByteReader in(answer.second);
      return Batch{in.count(), in.count()};
    });
  } catch (const std::exception& error) {
    failure = error.what();
  }
  connection.send(0, message_of(farewell, failure));
}

}  // namespace gensui

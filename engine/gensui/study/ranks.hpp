#pragma once

// The processes of one MPI job. Rank 0 leads: it alone writes, and it solves cases as well.

#include <cstddef>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "gensui/study/dispatch.hpp"
#include "gensui/study/mpi_module.hpp"

namespace gensui {

/// What an MPI launcher told this process through its environment.
struct Launch {
  int rank = 0;
  int size = 1;
  int local_size = 1;  ///< the ranks on this machine

  /// Nothing without a launcher, or if this is the only rank.
  static std::optional<Launch> detect();
  /// This rank's share of the machine.
  [[nodiscard]] int default_threads() const;
};

/// MPI, from its start to its end.
class Connection {
 public:
  /// An InputError if there is no MPI module, or if it does not suit the launcher.
  explicit Connection(const Launch& launch);
  ~Connection();
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  void send(int to, std::string_view message) const;
  /// Sleeps until there is a message, so as to leave the core to the cases.
  [[nodiscard]] std::pair<int, std::string> receive() const;

 private:
  const MpiModule* module_;
};

class Leader {
 public:
  /// Waits for every other rank. `identity` says what this one is running.
  Leader(const Launch& launch, const std::string& identity);
  /// Sends home the ranks that are still asking for work.
  ~Leader();
  Leader(const Leader&) = delete;
  Leader& operator=(const Leader&) = delete;

  /// An InputError unless all ranks run the same study on the same inputs.
  void require_agreement() const;
  /// Of the other ranks together.
  [[nodiscard]] int threads() const { return threads_; }
  /// Answers the other ranks until all have left. An error, here or there, closes the dispatcher
  /// and is thrown once they have.
  void serve(Dispatcher* dispatcher);

 private:
  Connection connection_;
  int present_;
  int threads_ = 0;
  std::optional<int> dissenter_;
};

/// Solves cases for the leader until it has no more.
void follow_leader(const Launch& launch, const std::string& identity, const StudyPlan& plan,
                   const Shard& shard, int threads, const Monitor& monitor);

}  // namespace gensui

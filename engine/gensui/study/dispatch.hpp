#pragma once

// Sharing the cases of a study out among threads, which may belong to other processes.

#include <chrono>
#include <cstddef>
#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <string_view>

#include "gensui/run/run.hpp"
#include "gensui/study/store/journal.hpp"
#include "gensui/study/study_plan.hpp"

namespace gensui {

/// The cases that --shard selects.
Shard shard_of(const RunOptions& options);

/// Rows of a shard to work on: cases, or the searches of an IDA.
struct Allotment {
  Batch batch;
  std::uint64_t fair_share = 0;            ///< the most rows that leave work for every worker
  std::vector<IntensityRun> earlier_runs;  ///< of the first row, if its search has been begun
};

/// Hands in a record for the journal, or none if it is empty, and gets up to `wanted` more cases.
/// An empty batch means that there is no more to do. Any thread may call it.
using Exchange = std::function<Allotment(std::string_view record, std::size_t wanted)>;

/// Gives out the cases that a journal lacks, and saves what comes back.
class Dispatcher {
 public:
  /// `workers` counts the threads of all processes.
  Dispatcher(Journal& journal, std::size_t cases, int workers, const Monitor& monitor);

  Allotment exchange(std::string_view record, std::size_t wanted);
  /// No more cases are given out.
  void close();

 private:
  void save(std::string_view record);

  Journal& journal_;
  const Monitor& monitor_;
  std::mutex mutex_;
  std::deque<Batch> missing_;
  std::map<std::uint64_t, std::vector<IntensityRun>> begun_;  // unfinished searches, by row
  std::uint64_t places_;
  std::size_t cases_;
  std::size_t saved_;
  std::size_t fair_share_;  // the largest batch that leaves work for every worker
  std::chrono::steady_clock::time_point synchronised_ = std::chrono::steady_clock::now();
};

/// Solves batches on `threads` threads until `exchange` gives no more, or the monitor says stop.
void work_on_study(const StudyPlan& plan, const Shard& shard, int threads, const Monitor& monitor,
                   const Exchange& exchange);

}  // namespace gensui

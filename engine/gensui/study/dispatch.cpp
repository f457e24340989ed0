#include "gensui/study/dispatch.hpp"

#include <algorithm>
#include <atomic>

#include "gensui/base/parallel.hpp"

namespace gensui {
namespace {

using Clock = std::chrono::steady_clock;

/// A killed process loses nothing that it has written; a power cut loses this much.
constexpr std::chrono::seconds synchronisation_interval{30};
/// Long enough to hide the cost of handing a batch in, short enough to balance the load.
constexpr double batch_seconds = 0.05;

/// The size of the next batch, for cases that gain nothing from running together.
std::size_t paced_size(const BatchEncoder& last, std::chrono::duration<double> time) {
  const double growth = std::min(batch_seconds / (time.count() + 1e-9),
                                 most_batch_bytes / static_cast<double>(last.bytes().size()));
  return static_cast<std::size_t>(
      std::clamp<double>(growth * static_cast<double>(last.cases()), 1, largest_batch));
}

void work_on_batches(const StudyPlan& plan, const Shard& shard, int threads, const Monitor& monitor,
                     const Exchange& exchange) {
  std::size_t wanted = plan.batch_size();
  std::string record;
  while (true) {
    const Batch batch = exchange(record, monitor.stop_requested() ? 0 : wanted);
    if (batch.count == 0) return;
    std::vector<std::size_t> indices(batch.count);
    for (std::size_t i = 0; i < indices.size(); ++i) indices[i] = shard.index(batch.first + i);

    const Clock::time_point start = Clock::now();
    BatchEncoder encoder;
    const bool ran_together = solve_cases(
        plan.cases(), indices, "", threads, monitor,
        [&](std::size_t index, const SolvedCase& solved) { plan.encode(index, solved, encoder); });
    record.clear();
    if (encoder.cases() == 0) continue;
    record = seal_record({batch.first, encoder.cases()}, encoder.bytes());
    wanted = paced_size(encoder, Clock::now() - start);
    if (ran_together) wanted = std::max(wanted, plan.batch_size());
  }
}

}  // namespace

Dispatcher::Dispatcher(Journal& journal, std::size_t cases, int workers, const Monitor& monitor)
    : journal_(journal), monitor_(monitor), cases_(cases), saved_(cases) {
  for (const Batch& gap : journal.index().missing(cases)) {
    missing_.push_back(gap);
    saved_ -= gap.count;
  }
  fair_share_ = (cases_ - saved_ + workers - 1) / workers;
}

Batch Dispatcher::exchange(std::string_view record, std::size_t wanted) {
  const std::lock_guard lock(mutex_);
  if (!record.empty()) save(record);
  if (missing_.empty() || monitor_.stop_requested()) return {};
  Batch& gap = missing_.front();
  const Batch batch{gap.first, std::min<std::uint64_t>({gap.count, wanted, fair_share_})};
  gap = {gap.first + batch.count, gap.count - batch.count};
  if (gap.count == 0) missing_.pop_front();
  return batch;
}

void Dispatcher::close() {
  const std::lock_guard lock(mutex_);
  missing_.clear();
}

void Dispatcher::save(std::string_view record) {
  journal_.append(record);
  saved_ += journal_.index().entries.back().batch.count;
  if (Clock::now() - synchronised_ > synchronisation_interval) {
    journal_.file().synchronise();
    synchronised_ = Clock::now();
  }
  monitor_.progress("cases", static_cast<double>(saved_) / static_cast<double>(cases_));
}

void work_on_study(const StudyPlan& plan, const Shard& shard, int threads, const Monitor& monitor,
                   const Exchange& exchange) {
  std::atomic<bool> has_failed = false;
  const Monitor watched{.should_stop = [&] { return has_failed || monitor.stop_requested(); }};
  // With fewer cases than threads, each case gets several.
  const auto workers =
      static_cast<int>(std::clamp<std::size_t>(shard.size(plan.cases().size()), 1, threads));
  parallel_for(workers, workers, [&](std::size_t, int) {
    try {
      work_on_batches(plan, shard, threads / workers, watched, exchange);
    } catch (...) {
      has_failed = true;
      throw;
    }
  });
}

}  // namespace gensui

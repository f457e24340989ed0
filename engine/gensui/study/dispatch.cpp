#include "gensui/study/dispatch.hpp"

#include <algorithm>
#include <atomic>
#include <cassert>

#include "gensui/base/parallel.hpp"
#include "gensui/study/search_worker.hpp"

namespace gensui {
namespace {

using Clock = std::chrono::steady_clock;

/// How often the journal is flushed to disk, and so the most work that a power cut can lose.
constexpr std::chrono::seconds synchronisation_interval{30};
/// Long enough to hide the cost of handing a batch in, short enough to balance the load.
constexpr double batch_seconds = 0.02;
constexpr double most_cases_asked_for = 1024;

/// A multiple of `unit` that should take about batch_seconds, going by the last batch.
std::size_t next_batch_size(const BatchEncoder& last, std::chrono::duration<double> time,
                            std::size_t unit) {
  const double growth = std::min(batch_seconds / (time.count() + 1e-9),
                                 most_batch_bytes / static_cast<double>(last.bytes().size()));
  const auto size = static_cast<std::size_t>(
      std::min(growth * static_cast<double>(last.cases()), most_cases_asked_for));
  return std::max(unit, size - size % unit);
}

/// Encodes the cases of `batch` up to any interruption. True if any ran together.
bool solve_batch(const StudyPlan& plan, const Shard& shard, const Batch& batch, int threads,
                 const Monitor& monitor, BatchEncoder& encoder) {
  const auto take = [&](std::size_t index, const SolvedCase& solved) {
    plan.encode(index, solved, encoder);
  };
  bool ran_together = false;
  std::vector<std::size_t> indices;
  for (std::size_t done = 0; done < batch.count && done == encoder.cases();
       done += indices.size()) {
    indices.resize(std::min<std::size_t>(plan.batch_size(), batch.count - done));
    for (std::size_t i = 0; i < indices.size(); ++i) {
      indices[i] = shard.index(batch.first + done + i);
    }
    if (solve_cases(plan.cases(), indices, "", threads, monitor, take)) ran_together = true;
  }
  return ran_together;
}

void work_on_batches(const StudyPlan& plan, const Shard& shard, int threads, const Monitor& monitor,
                     const Exchange& exchange) {
  std::size_t wanted = plan.batch_size();
  std::string record;
  while (true) {
    const Batch batch = exchange(record, monitor.stop_requested() ? 0 : wanted).batch;
    if (batch.count == 0) return;
    const Clock::time_point start = Clock::now();
    BatchEncoder encoder;
    const bool ran_together = solve_batch(plan, shard, batch, threads, monitor, encoder);
    record.clear();
    if (encoder.cases() == 0) continue;
    record = make_record({batch.first, encoder.cases()}, encoder.bytes());
    wanted = next_batch_size(encoder, Clock::now() - start, ran_together ? plan.batch_size() : 1);
  }
}

/// Those of one search, from a journal whose entries are in order.
std::vector<IntensityRun> saved_runs(const JournalIndex& journal, std::uint64_t row) {
  const auto row_of = [](const JournalIndex::Entry& entry) {
    return entry.batch.first / places_of_a_search;
  };
  std::vector<IntensityRun> runs;
  std::vector<Part> parts;
  for (auto entry = std::ranges::lower_bound(journal.entries, row, {}, row_of);
       entry != journal.entries.end() && row_of(*entry) == row; ++entry) {
    for (BatchDecoder decoder(journal.read(*entry)); !decoder.at_end();) {
      decoder.read_case(parts);
      for (const Part& part : parts) {
        if (const std::optional<StoredRun> stored = read_stored_run(part))
          runs.push_back(stored->run);
      }
    }
  }
  return runs;
}

}  // namespace

Shard shard_of(const RunOptions& options) {
  return {static_cast<std::size_t>(options.shard - 1), static_cast<std::size_t>(options.shards)};
}

Dispatcher::Dispatcher(Journal& journal, std::size_t cases, int workers, const Monitor& monitor)
    : journal_(journal),
      monitor_(monitor),
      places_(places_per_row(journal.index().description)),
      cases_(cases),
      saved_(cases) {
  for (const Batch& gap : journal.index().missing(cases * places_)) {
    const std::uint64_t row = gap.first / places_;
    missing_.push_back({row, gap.end() / places_ - row});
    saved_ -= missing_.back().count;
    if (gap.first % places_ != 0) begun_[row] = saved_runs(journal.index(), row);
  }
  assert(workers > 0);
  fair_share_ = (cases_ - saved_ + workers - 1) / workers;
}

Allotment Dispatcher::exchange(std::string_view record, std::size_t wanted) {
  const std::lock_guard lock(mutex_);
  if (!record.empty()) save(record);
  if (wanted == 0 || missing_.empty() || monitor_.stop_requested())
    return {.fair_share = fair_share_};
  Batch& gap = missing_.front();
  const Batch batch{gap.first, std::min<std::uint64_t>({gap.count, wanted, fair_share_})};
  gap = {batch.end(), gap.count - batch.count};
  if (gap.count == 0) missing_.pop_front();
  const auto begun = begun_.find(batch.first);
  if (begun == begun_.end()) return {batch, fair_share_};
  return {batch, fair_share_, std::move(begun->second)};
}

void Dispatcher::close() {
  const std::lock_guard lock(mutex_);
  missing_.clear();
}

void Dispatcher::save(std::string_view record) {
  journal_.append(record);
  const Batch& batch = journal_.index().entries.back().batch;
  saved_ += batch.end() / places_ - batch.first / places_;
  if (Clock::now() - synchronised_ > synchronisation_interval) {
    journal_.file().synchronise();
    synchronised_ = Clock::now();
  }
  monitor_.progress(places_ == 1 ? "cases" : "searches",
                    static_cast<double>(saved_) / static_cast<double>(cases_));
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
      (plan.is_ida() ? work_on_searches : work_on_batches)(plan, shard, threads / workers, watched,
                                                           exchange);
    } catch (...) {
      has_failed = true;
      throw;
    }
  });
}

}  // namespace gensui

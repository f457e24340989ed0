#include "gensui/study/search_worker.hpp"

#include <algorithm>
#include <chrono>
#include <map>
#include <utility>

namespace gensui {
namespace {

/// Several vectors' worth. A thread keeps a search to its end, so more would balance badly.
constexpr std::size_t most_searches_held = 32;
/// Quick runs are saved several at a time, as they then share their layouts.
constexpr std::chrono::seconds longest_unsaved{1};

class SearchWorker {
 public:
  SearchWorker(const StudyPlan& plan, const Shard& shard, const Exchange& exchange)
      : plan_(plan), fragility_(*plan.fragility()), shard_(shard), exchange_(exchange) {}

  void work(int threads, const Monitor& monitor) {
    // One run shows whether the lanes take these cases. If not, one search at a time is best.
    bool uses_lanes = false;
    while (!monitor.stop_requested()) {
      take_searches(uses_lanes ? std::min({plan_.batch_size(), most_searches_held, share_}) : 1);
      if (searches_.empty()) return;
      std::vector<std::size_t> indices;
      std::vector<double> intensities;
      for (const auto& [index, search] : searches_) {
        indices.push_back(index);
        intensities.push_back(search.next);
      }
      uses_lanes = solve_cases(
          plan_.cases(), indices, "", threads, monitor,
          [&](std::size_t index, const SolvedCase& solved) { advance(index, solved); },
          intensities);
    }
    for (auto& [index, search] : searches_) save(search, false);
  }

 private:
  struct Search {
    std::uint64_t row = 0;
    std::vector<IntensityRun> runs;
    double next = 0;
    BatchEncoder unsaved;  ///< the last of `runs`
    std::chrono::steady_clock::time_point saved_at = std::chrono::steady_clock::now();
  };

  void take_searches(std::size_t wanted) {
    while (has_more_ && searches_.size() < wanted) {
      Allotment given = exchange_("", wanted - searches_.size());
      has_more_ = given.batch.count > 0;
      share_ = given.fair_share;
      for (std::uint64_t row = given.batch.first; row < given.batch.end(); ++row) {
        Search& search = searches_[shard_.index(row)];
        search.row = row;
        search.runs = std::exchange(given.earlier_runs, {});
        // A search is saved as ended together with its last run, so this one has a next.
        search.next = fragility_.search()->next(search.runs).value();
      }
    }
  }

  void advance(std::size_t index, const SolvedCase& solved) {
    Search& search = searches_.at(index);
    plan_.encode(index, solved, search.unsaved);
    search.runs.push_back({search.next, fragility_.verdicts(solved)});
    const std::optional<double> next = fragility_.search()->next(search.runs);
    if (!next) {
      save(search, true);
      searches_.erase(index);
      return;
    }
    search.next = *next;
    const double held = static_cast<double>(search.unsaved.bytes().size() * searches_.size());
    if (std::chrono::steady_clock::now() - search.saved_at > longest_unsaved ||
        held > most_batch_bytes) {
      save(search, false);
    }
  }

  void save(Search& search, bool has_ended) const {
    const std::size_t count = search.unsaved.cases();
    if (count == 0) return;
    const std::uint64_t first = search.runs.size() - count;
    const Batch places{search.row * places_of_a_search + first,
                       has_ended ? places_of_a_search - first : count};
    exchange_(make_record(places, search.unsaved.bytes()), 0);
    search.unsaved = {};
    search.saved_at = std::chrono::steady_clock::now();
  }

  const StudyPlan& plan_;
  const FragilityPlan& fragility_;
  Shard shard_;
  const Exchange& exchange_;
  std::map<std::size_t, Search> searches_;  // by the index of their case
  std::size_t share_ = 1;
  bool has_more_ = true;
};

}  // namespace

void work_on_searches(const StudyPlan& plan, const Shard& shard, int threads,
                      const Monitor& monitor, const Exchange& exchange) {
  SearchWorker(plan, shard, exchange).work(threads, monitor);
}

}  // namespace gensui

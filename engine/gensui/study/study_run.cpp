#include "gensui/study/study_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <future>
#include <optional>

#include "gensui/results/reader.hpp"
#include "gensui/run/description.hpp"
#include "gensui/run/resources.hpp"
#include "gensui/study/dispatch.hpp"
#include "gensui/study/ranks.hpp"
#include "gensui/study/study_writer.hpp"

namespace gensui {
namespace {

std::string shard_text(const Shard& shard) {
  return fmt::format("{}/{}", shard.offset + 1, shard.count);
}

/// Fewer threads give the same results, so a lack of memory only slows a study down.
int affordable_threads(const StudyPlan& plan, int threads) {
  const double each = plan.memory_per_thread();
  require_memory(each);
  return static_cast<int>(std::min<double>(threads, memory_limit() / std::max(each, 1.0)));
}

/// A study on the rank that writes: it solves into the journal, then writes the results from that.
class StudyRun {
 public:
  StudyRun(const StudyPlan& plan, Group description, const RunOptions& options,
           Destination& destination)
      : plan_(plan),
        description_(std::move(description)),
        options_(options),
        destination_(destination),
        shard_(shard_of(options)),
        rows_(shard_.size(plan.cases().size())),
        journal_path_(destination.name() + ".journal") {
    if (shard_.count > 1) description_.set("shard", shard_text(shard_));
  }

  RunOutcome run(const Followers& followers) {
    std::optional<JournalIndex> saved = options_.resume ? saved_cases() : std::nullopt;
    if (options_.resume && !saved) {
      if (std::optional<RunOutcome> outcome = finished_outcome()) return *outcome;
    }
    const int threads = affordable_threads(plan_, options_.threads);
    // The journal, the results, and in a shard a copy of the journal.
    const double copies = shard_.count > 1 ? 3 : 2;
    require_space(destination_.name(),
                  copies * plan_.bytes_per_case() * static_cast<double>(rows_) -
                      static_cast<double>(saved ? saved->end : 0));
    if (!saved) set_old_journal_aside();
    Journal journal = saved ? Journal(std::move(*saved)) : Journal(journal_path_, description_);
    try {
      solve(journal, threads, followers);
      return write(journal);
    } catch (const StorageError& error) {
      throw StorageError(fmt::format("{}\n  remedy: {}", error.what(), how_to_resume()));
    }
  }

  void remove_journals() const {
    remove_file(journal_path_);
    remove_file(journal_path_ + ".old");
  }

 private:
  [[nodiscard]] std::string how_to_resume() const {
    return fmt::format("the finished cases are kept in '{}'; run again with --resume",
                       journal_path_);
  }

  void require_same_study(const Group& earlier, const std::string& path) const {
    std::string difference = difference_between(description_, earlier);
    const std::string shard = earlier.find_attribute("shard") != nullptr
                                  ? earlier.text_attribute("shard")
                                  : shard_text({});
    if (difference.empty() && shard != shard_text(shard_)) difference = "the shard";
    if (difference.empty()) return;
    throw InputError(
        {}, fmt::format("cannot resume: {} changed since '{}' was written", difference, path),
        "undo the change, or run without --resume to start again");
  }

  [[nodiscard]] std::optional<JournalIndex> saved_cases() const {
    if (!file_exists(journal_path_)) return std::nullopt;
    const DiskFile file(journal_path_, DiskFile::Access::read);
    std::optional<JournalIndex> index = JournalIndex::scan(file, 0, file.size());
    if (index) require_same_study(index->description, journal_path_);
    return index;
  }

  /// If the results file is this very study, finished, there is nothing to do.
  [[nodiscard]] std::optional<RunOutcome> finished_outcome() const {
    // A journal without an intact description is from a run that was stopped at its very start.
    if (!file_exists(destination_.name()) || file_exists(journal_path_)) return std::nullopt;
    const ResultsReader results(destination_.name());
    const Group& root = results.outline();
    require_same_study(root, destination_.name());
    if (root.status == Status::interrupted) return std::nullopt;
    return outcome_of(root, destination_.name());
  }

  /// Keeps the last journal as NAME.old, in case the user forgot --resume.
  void set_old_journal_aside() const {
    std::error_code absent;
    std::filesystem::rename(journal_path_, journal_path_ + ".old", absent);
  }

  void solve(Journal& journal, int threads, const Followers& followers) const {
    Dispatcher dispatcher(journal, rows_, threads + followers.threads, options_.monitor);
    std::future<void> service;
    if (followers.serve)
      service = std::async(std::launch::async, [&] { followers.serve(dispatcher); });
    try {
      work_on_study(plan_, shard_, threads, options_.monitor,
                    [&](std::string_view record, std::size_t wanted) {
                      return dispatcher.exchange(record, wanted);
                    });
    } catch (...) {
      dispatcher.close();
      throw;
    }
    if (service.valid()) service.get();
  }

  RunOutcome write(Journal& journal) const {
    const bool is_whole = journal.index().missing(rows_ * places_per_row(description_)).empty();
    if (!is_whole) journal.file().synchronise();
    const auto unfinished = [&](std::size_t row) {
      BatchEncoder encoder;
      plan_.encode(shard_.index(row), {.status = Status::interrupted}, encoder);
      return encoder.bytes();
    };
    ResultsWriter writer(destination_.file());
    RunOutcome outcome = write_study(description_, {&journal.index(), 1}, shard_, unfinished,
                                     options_.monitor, writer);
    if (is_whole && shard_.count > 1) {
      writer.embed("cases/journal", "records", "this shard's cases, for gensui merge",
                   journal.file());
    }
    destination_.finish(writer, outcome);
    if (is_whole) remove_journals();
    if (!is_whole) outcome.problems.front() += "; " + how_to_resume();
    return outcome;
  }

  const StudyPlan& plan_;
  Group description_;
  const RunOptions& options_;
  Destination& destination_;
  Shard shard_;
  std::size_t rows_;
  std::string journal_path_;
};

}  // namespace

RunOutcome run_study(const StudyPlan& plan, const Group& description, const RunOptions& options) {
  refuse_input_as_output(plan.cases().scenario(), options.output);
  const auto lead = [&](const Followers& followers) {
    Destination destination(options.output);
    return StudyRun(plan, description, options, destination).run(followers);
  };
  const std::optional<Launch> launch = Launch::detect(options);
  if (!launch) return lead({});
  return share_study(*launch, plan, identity_of(description) + shard_text(shard_of(options)),
                     affordable_threads(plan, options.threads), options, lead);
}

RunOutcome run_study_into(Destination& destination, const StudyPlan& plan, const Group& description,
                          const RunOptions& options) {
  StudyRun run(plan, description, options, destination);
  RunOutcome outcome = run.run({});
  run.remove_journals();
  if (outcome.status == Status::interrupted) outcome.problems = {"interrupted"};
  return outcome;
}

}  // namespace gensui

#include "gensui/study/study_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <deque>
#include <map>
#include <optional>
#include <unordered_map>

#include "gensui/results/migration.hpp"
#include "gensui/study/fragility/fragility_results.hpp"
#include "gensui/study/statistics/case_table.hpp"
#include "gensui/study/statistics/digest.hpp"

namespace gensui {
namespace {

constexpr std::size_t block_bytes = std::size_t{8} << 20U;
constexpr std::array all_statuses{Status::complete, Status::collapsed, Status::failed,
                                  Status::interrupted};

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/// Without numbers such as 3, -0.25 and 1e-05, nor the commas of a list of them.
std::string wording_of(std::string_view message) {
  std::string wording;
  wording.reserve(message.size());
  char previous = ' ';
  for (const char letter : message) {
    const bool is_numeric = is_digit(letter) || (letter == 'e' && is_digit(previous)) ||
                            std::string_view("+-., ").find(letter) != std::string_view::npos;
    if (!is_numeric) wording += letter;
    previous = letter;
  }
  return wording;
}

/// Counts the messages of many cases. Those that differ only in their numbers are of one kind.
class MessageTally {
 public:
  /// Cases come in order.
  void add(std::string_view message, std::size_t case_number) {
    constexpr std::size_t most_kinds = 100;
    std::string wording = wording_of(message);
    if (const auto found = positions_.find(wording); found != positions_.end()) {
      Kind& kind = kinds_[found->second];
      if (kind.last_case != case_number) ++kind.cases;
      kind.last_case = case_number;
    } else if (kinds_.size() < most_kinds) {
      positions_.emplace(std::move(wording), kinds_.size());
      kinds_.push_back({std::string(message), case_number, case_number, 1});
    } else {
      ++uncounted_;
    }
  }

  /// The first message of each kind, with its case and how many more had one like it.
  [[nodiscard]] std::vector<std::string> lines() const {
    std::vector<std::string> lines;
    for (const Kind& kind : kinds_) {
      const std::string more = kind.cases > 1 ? fmt::format(" and {} more", kind.cases - 1) : "";
      lines.push_back(fmt::format("case {}{}: {}", kind.first_case, more, kind.message));
    }
    if (uncounted_ > 0) lines.push_back(fmt::format("{} more, of other kinds", uncounted_));
    return lines;
  }

 private:
  struct Kind {
    std::string message;
    std::size_t first_case;
    std::size_t last_case;
    std::size_t cases;
  };
  std::vector<Kind> kinds_;
  std::unordered_map<std::string, std::size_t> positions_;
  std::size_t uncounted_ = 0;
};

/// One group of the file that gets something from the cases.
struct StudyGroup {
  std::string path;
  std::string type;  ///< of an analysis
  CaseTable table;
  std::optional<Digest> digest;
  MessageTally warnings;
  std::array<std::size_t, all_statuses.size()> counts{};
  std::vector<bool> collapsed;  ///< by row; empty if none collapsed

  std::string status_array;           ///< empty if it has none
  std::vector<std::string> statuses;  ///< of the current block
  bool is_filled = false;             ///< some case of the current block has this group

  [[nodiscard]] std::size_t count(Status status) const {
    return counts.at(static_cast<std::size_t>(status));
  }
};

const Group* find_path(const Group& root, std::string_view path) {
  const std::size_t slash = path.find('/');
  const Group* child = root.find_group(path.substr(0, slash));
  if (child == nullptr || slash == std::string_view::npos) return child;
  return find_path(*child, path.substr(slash + 1));
}

/// Two passes over the cases: survey() finds layouts and statuses, and fill() writes the values.
class StudyWriter {
 public:
  StudyWriter(const Group& description, const Shard& shard, ResultsWriter& writer)
      : description_(description),
        searches_(shard.size(count_in_cases(description, "searches"))),
        is_ida_(places_per_row(description) > 1),
        shard_(shard),
        writer_(writer) {
    // Under every rule an IDA goes on to collapse, so its greatest peaks compare nothing.
    if (!is_ida_)
      rule_parameter_ = description.find_group("cases")->text_attribute("rule_parameter");
    group_at("cases");
    for (const Group& group : description.groups) {
      if (!group.type.empty()) group_at(group.name).type = group.type;
      const Group* fragility = group.type.empty() ? nullptr : group.find_group("fragility");
      if (fragility == nullptr || shard.count > 1) continue;
      fragility_.emplace(*fragility);
      fragility_path_ = child_path(group.name, fragility->name);
    }
  }

  void survey(CaseStream cases) {
    for (; !cases.at_end(); ++rows_) {
      const std::size_t number = case_number(rows_);
      const std::vector<Part>& parts = cases.next();
      if (parts[0].status == Status::failed) failures_.add(parts[0].reason, number);
      for (const Part& part : parts) {
        StudyGroup& own = group_at(part.path);
        own.table.add_layout(part);
        ++own.counts.at(static_cast<std::size_t>(part.status));
        for (const std::string& warning : part.warnings) own.warnings.add(warning, number);
        if (fragility_) fragility_->add(part, number);
        if (part.status != Status::collapsed) continue;
        own.collapsed.resize(rows_);
        own.collapsed.push_back(true);
      }
    }
    for (StudyGroup& own : groups_) {
      if (!own.collapsed.empty()) own.collapsed.resize(rows_);
    }
  }

  void declare() {
    std::size_t row_bytes = 2 * sizeof(std::string);
    for (StudyGroup& own : groups_) {
      own.table.unite_layouts();
      if (lacks_meanings(description_)) own.table.supply_meanings(description_, own.type);
      for (const CaseTable::Column& column : own.table.columns()) {
        row_bytes += column.row_size * (column.is_text ? sizeof(std::string) : sizeof(double));
      }
    }
    // Blocks of equal size, since each is one chunk in the file.
    const std::size_t blocks = 1 + rows_ / std::max<std::size_t>(1, block_bytes / row_bytes);
    block_rows_ = std::max<std::size_t>(1, (rows_ + blocks - 1) / blocks);
    writer_.write("", description_);
    for (StudyGroup& own : groups_) declare(own);
  }

  void fill(CaseStream cases, const Monitor& monitor) {
    for (std::size_t first = 0; first < rows_; first += block_rows_) {
      monitor.progress("writing", static_cast<double>(first) / static_cast<double>(rows_));
      CaseBlock block{first, std::vector<double>(std::min(block_rows_, rows_ - first))};
      std::vector<std::string> reasons;
      for (StudyGroup& own : groups_) start_block(own, block.numbers.size());
      for (std::size_t row = 0; row < block.numbers.size(); ++row) {
        block.numbers[row] = static_cast<double>(case_number(first + row));
        const std::vector<Part>& parts = cases.next();
        reasons.emplace_back(parts[0].reason);
        for (const Part& part : parts) fill(group_at(part.path), part, row, block.numbers.size());
      }
      block.rules = rules_in_block();
      writer_.put_rows("cases/reason", first, reasons);
      for (StudyGroup& own : groups_) write_block(own, block);
    }
  }

  RunOutcome finish() {
    const MotionSets sets{rows_, count_in_cases(description_, "motion_count"),
                          count_in_cases(description_, "motion_stride")};
    for (const StudyGroup& own : groups_) {
      writer_.write(own.path, status_and_warnings(own));
      if (!own.digest) continue;
      own.digest->write(writer_);
      if (shard_.count > 1 || sets.motions == 0) continue;
      write_motion_statistics(writer_, own.path, *own.digest, own.table.shared(), sets,
                              own.collapsed);
    }
    if (fragility_) writer_.write(fragility_path_, fragility_->finish());
    const StudyGroup& cases = groups_.front();
    RunOutcome outcome{status_of(cases)};
    if (outcome.status != Status::complete) outcome.problems.push_back(reason_of(cases));
    if (cases.count(Status::failed) > 0) outcome.problems.push_back(failures_.lines().front());
    return outcome;
  }

 private:
  /// A shard of an IDA cannot know how many runs the others have, so it numbers its own.
  [[nodiscard]] std::size_t case_number(std::size_t row) const {
    return (is_ida_ ? row : shard_.index(row)) + 1;
  }

  StudyGroup& group_at(std::string_view path) {
    if (const auto found = by_path_.find(path); found != by_path_.end()) return *found->second;
    StudyGroup& added = groups_.emplace_back();
    added.path = path;
    by_path_.emplace(path, &added);
    return added;
  }

  static bool has_case_axis(const StudyGroup& own) {
    return !own.table.columns().empty() || !own.status_array.empty();
  }

  void declare_case_axis(const std::string& path) {
    writer_.declare_axis(path, {"case", "1", "case number"}, rows_, 0);
  }

  void declare(StudyGroup& own) {
    const bool is_cases = own.path == "cases";
    if (is_cases) own.status_array = "status";
    if (!own.type.empty() && own.count(Status::complete) != rows_) own.status_array = "case_status";
    if (!has_case_axis(own)) return;
    declare_case_axis(own.path);
    writer_.write(own.path, own.table.shared());
    for (const CaseTable::Column& column : own.table.columns()) {
      Array array = column.array;
      array.axes.insert(array.axes.begin(), "case");
      writer_.declare(own.path, array, column.is_text ? Content::text : Content::numbers,
                      block_rows_);
    }
    const auto declare_text = [&](const std::string& name, const char* long_name) {
      writer_.declare(own.path, {name, {"case"}, "1", long_name}, Content::text, 0);
    };
    if (!own.status_array.empty()) declare_text(own.status_array, "how the case ended");
    if (is_cases) declare_text("reason", "why the case is not complete");
    if (own.type.empty()) return;
    Digest digest(own.table, own.path);
    if (digest.measures().empty()) return;
    declare_case_axis(own.path + "/largest");
    digest.declare(writer_, block_rows_);
    own.digest = std::move(digest);
  }

  static void start_block(StudyGroup& own, std::size_t rows) {
    own.is_filled = false;
    if (!own.status_array.empty()) own.statuses.assign(rows, to_string(Status::interrupted));
  }

  static void fill(StudyGroup& own, const Part& part, std::size_t row, std::size_t rows) {
    if (!own.is_filled) own.table.clear_block(rows);
    own.is_filled = true;
    own.table.fill(part, row);
    if (!own.status_array.empty()) own.statuses[row] = to_string(part.status);
  }

  [[nodiscard]] std::span<const std::string> rules_in_block() const {
    for (const CaseTable::Column& column : groups_.front().table.columns()) {
      if (column.array.name == rule_parameter_) return column.array.labels;
    }
    return {};
  }

  void write_block(StudyGroup& own, const CaseBlock& block) {
    if (!has_case_axis(own)) return;
    const auto put = [&](const std::string& name, const auto& values) {
      writer_.put_rows(own.path + "/" + name, block.first_row, values);
    };
    put("case", block.numbers);
    if (own.digest) put("largest/case", block.numbers);
    if (!own.status_array.empty()) put(own.status_array, own.statuses);
    if (!own.is_filled) return;
    for (const CaseTable::Column& column : own.table.columns()) {
      if (column.is_text) put(column.array.name, column.array.labels);
      if (!column.is_text) put(column.array.name, column.array.values);
    }
    if (own.digest) own.digest->add_block(block, writer_);
  }

  [[nodiscard]] std::size_t unfinished() const {
    return groups_.front().count(Status::interrupted);
  }

  /// A collapse is a result, so it leaves a study complete.
  [[nodiscard]] Status status_of(const StudyGroup& own) const {
    if (unfinished() > 0) return Status::interrupted;
    return own.count(Status::failed) > 0 ? Status::failed : Status::complete;
  }

  [[nodiscard]] std::string reason_of(const StudyGroup& own) const {
    if (unfinished() > 0 && is_ida_) {
      return fmt::format("interrupted after {} cases, with {} of {} searches unfinished",
                         rows_ - unfinished(), unfinished(), searches_);
    }
    if (unfinished() > 0) {
      return fmt::format("interrupted after {} of {} cases", rows_ - unfinished(), rows_);
    }
    const std::size_t failed = own.count(Status::failed);
    return failed > 0 ? fmt::format("{} of {} cases failed", failed, rows_) : "";
  }

  [[nodiscard]] Group status_and_warnings(const StudyGroup& own) const {
    Group group{.type = own.type, .status = status_of(own), .reason = reason_of(own)};
    if (const Group* described = find_path(description_, own.path)) {
      group.warnings = described->warnings;
    }
    for (std::string& line : own.warnings.lines()) group.warnings.push_back(std::move(line));
    if (own.digest && !own.collapsed.empty() && !rule_parameter_.empty()) {
      group.warnings.push_back(fmt::format(
          "{} of {} cases collapsed, and the comparison of rules has their peaks only up to then",
          own.count(Status::collapsed), rows_));
    }
    if (own.path != "cases") return group;
    for (const std::string& line : failures_.lines()) group.warnings.push_back("failed, " + line);
    group.set("count", static_cast<double>(rows_));
    for (const Status status : all_statuses) {
      group.set(to_string(status), static_cast<double>(own.count(status)));
    }
    if (shard_.count > 1) {
      group.set("shard", static_cast<double>(shard_.offset + 1));
      group.set("shards", static_cast<double>(shard_.count));
    }
    return group;
  }

  const Group& description_;
  std::string rule_parameter_;  // empty if the damping rule does not vary
  std::size_t searches_;
  bool is_ida_;
  Shard shard_;
  std::size_t rows_ = 0;
  std::size_t block_rows_ = 1;
  ResultsWriter& writer_;
  std::deque<StudyGroup> groups_;  // "cases" first
  std::map<std::string, StudyGroup*, std::less<>> by_path_;
  MessageTally failures_;
  std::optional<FragilityResults> fragility_;
  std::string fragility_path_;
};

}  // namespace

std::size_t count_in_cases(const Group& root, const char* attribute) {
  const Group* cases = root.find_group("cases");
  const double number = cases != nullptr ? cases->number_attribute(attribute) : 0;
  return number >= 1 && number < 1e15 ? static_cast<std::size_t>(number) : 0;
}

RunOutcome write_study(const Group& description, std::span<const JournalIndex> journals,
                       const Shard& shard, const UnfinishedCase& unfinished, const Monitor& monitor,
                       ResultsWriter& writer) {
  StudyWriter study(description, shard, writer);
  const std::size_t rows = shard.size(count_in_cases(description, "study_count"));
  const std::uint64_t places = places_per_row(description);
  study.survey({journals, rows, places, unfinished});
  study.declare();
  study.fill({journals, rows, places, unfinished}, monitor);
  return study.finish();
}

}  // namespace gensui

// The limits that a scenario sets on a time history.

#include "gensui/report/charts.hpp"
#include "gensui/report/sections/sections.hpp"
#include "gensui/report/tables.hpp"

namespace gensui::report {
namespace {

/// The array that a limit bounds.
std::string bounded_by(const std::string& limit) {
  return limit == "acceleration" ? "peak_floor_acceleration" : limit;
}

Quantity quantity_of_limit(const View& analysis, const std::string& limit) {
  const std::string length = analysis.root().text_attribute("length_unit");
  if (limit == "acceleration") return Quantity::of(limit, length + "/s2");
  return Quantity::of(limit, limit == "stroke" ? length : "1");
}

Texts limits_of(const View& analysis) {
  return analysis.has("limit_passed") ? analysis.labels("limit") : Texts{};
}

void add_row(ResultTable& table, const std::vector<Cell>& row) {
  for (std::size_t i = 0; i < row.size(); ++i) table.columns[i].cells.push_back(row[i]);
}

}  // namespace

Cell verdict(bool is_exceeded, bool is_complete) {
  if (is_exceeded) return {"FAIL", Tone::fail};
  return is_complete ? Cell{"pass", Tone::pass} : Cell{"not known"};
}

ResultTable limits_table(const std::vector<View>& histories) {
  ResultTable table{"Limits",
                    {text_column("analysis", {}),
                     text_column("limit", {}),
                     {"allowed"},
                     {"peak"},
                     text_column("at", {}),
                     text_column("verdict", {})}};
  for (const View& history : histories) {
    const Texts limits = limits_of(history);
    for (std::size_t i = 0; i < limits.size(); ++i) {
      const Quantity quantity = quantity_of_limit(history, limits[i]);
      const double allowed = history.value("limit_allowed", {i});
      const double demand = history.value("limit_demand", {i});
      const Status status = history.group().status;
      add_row(table,
              {{history.path()},
               {quantity.name},
               {quantity.text(allowed)},
               {quantity.text(demand)},
               {history.label("limit_governed_by", i)},
               verdict(demand > allowed || status == Status::collapsed,
                       history.value("limit_passed", {i}) == 1 && status == Status::complete)});
    }
  }
  if (histories.size() == 1) table.columns.erase(table.columns.begin());
  return table;
}

ResultTable limits_over_cases(const View& analysis) {
  constexpr std::size_t block = 1 << 14;
  const Texts limits = limits_of(analysis);
  if (limits.empty()) return {};
  const std::size_t size = analysis.size("limit_passed");
  Index passed(limits.size());
  Index failed(limits.size());
  for (std::size_t first = 0; first < size; first += block) {
    const Numbers verdicts = analysis.rows("limit_passed", first, block);
    for (std::size_t i = 0; i < verdicts.size(); ++i) {
      if (verdicts[i] == 1) ++passed[i % limits.size()];
      if (verdicts[i] == 0) ++failed[i % limits.size()];
    }
  }
  const View cases = analysis.root().named("cases");
  const bool is_whole =
      cases.number_attribute("complete") == size && !(cases.number_attribute("shards") > 1);
  ResultTable table{
      "Limits",
      {text_column("limit", {}), {"cases within"}, {"cases beyond"}, text_column("verdict", {})}};
  for (std::size_t i = 0; i < limits.size(); ++i) {
    add_row(table, {{in_words(limits[i])},
                    {std::to_string(passed[i])},
                    {std::to_string(failed[i])},
                    verdict(failed[i] > 0, is_whole && passed[i] == size)});
  }
  return table;
}

Series limit_line(const View& analysis, const std::string& array) {
  if (array == "peak_drift_ratio")
    return profile_of(analysis, "allowed_drift_ratio", "limit", Style::limit);
  const Texts limits = limits_of(analysis);
  for (std::size_t i = 0; i < limits.size(); ++i) {
    if (bounded_by(limits[i]) != array) continue;
    const double allowed =
        analysis.value("limit_allowed", {i}) * Quantity::of(analysis, array).factor;
    return {"limit", {allowed, allowed}, {0.8, analysis.size("storey") + 0.2}, Style::limit};
  }
  return {};
}

}  // namespace gensui::report

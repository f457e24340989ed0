// The tables of a study. They come from the reductions in the file, so the memory that they take
// does not grow with the number of cases.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "gensui/base/text.hpp"
#include "gensui/report/charts.hpp"
#include "gensui/report/sections/sections.hpp"
#include "gensui/report/tables.hpp"

namespace gensui::report {
namespace {

Texts parameters_of(const View& root) {
  return lines_of(root.named("cases").text_attribute("parameters"));
}

std::string parameter_text(const View& cases, const std::string& name, std::size_t index) {
  return cases.holds_text(name) ? cases.label(name, index) : rounded(cases.value(name, {index}));
}

/// The results of an analysis that matter most.
Texts main_quantities(const View& analysis) {
  const auto largest = analysis.child("largest");
  if (!largest) return {};
  Texts names = main_results({*largest});
  if (const auto summary = analysis.child("summary")) {
    std::erase_if(names, [&](const std::string& name) {
      const auto row = row_of_quantity(analysis, *summary, name);
      return row && std::isnan(summary->value("greatest", {*row}));
    });
  }
  if (!names.empty()) return names;
  for (const Array& array : largest->group().arrays) {
    if (array.meaning.widens.empty()) names.push_back(array.name);
  }
  return names;
}

Section overview(const View& root, Medium medium) {
  const View cases = root.named("cases");
  Section section{medium, "Study"};
  const bool has_gaps =
      cases.number_attribute("failed") + cases.number_attribute("interrupted") > 0;
  section.add("cases", case_endings(cases), has_gaps ? Tone::fail : Tone::plain);
  if (is_ida(root)) section.add("searches", rounded(cases.number_attribute("searches")));
  Texts names = parameters_of(root);
  const Texts sizes = lines_of(cases.text_attribute("grid_sizes"));
  const Texts grid = lines_of(cases.text_attribute("grid_parameters"));
  for (std::string& name : names) {
    const auto at = index_of(grid, name);
    if (at && *at < sizes.size()) name += fmt::format(" ({})", sizes[*at]);
  }
  section.add("parameters", join(names, ", "));
  if (const std::string lines = checked_lines(root); !lines.empty())
    section.add("storey results", "the worst " + lines.substr(0, lines.find(';')));
  return section;
}

/// Which rows of a table by quantity to show: on a terminal, the main ones.
Index quantity_rows(const View& analysis, const View& table, Medium medium) {
  const Texts stored = table.labels("quantity");
  Index rows;
  for (const std::string& name : main_quantities(analysis)) {
    if (const auto row = row_of_quantity(analysis, table, name)) rows.push_back(*row);
  }
  for (std::size_t row = 0; medium == Medium::page && row < stored.size(); ++row) {
    const bool is_widest = row_of_quantity(analysis, table, stored[row]) == row;
    if (is_widest && std::ranges::count(rows, row) == 0) rows.push_back(row);
  }
  return rows;
}

Quantity quantity_at(const View& analysis, const View& table, std::size_t row) {
  const std::string name = table.label("quantity", row);
  const Array* array = analysis.group().find(name);
  const bool widens = array != nullptr && !array->meaning.widens.empty();
  return Quantity::of(widens ? array->meaning.widens : name, table.label("unit", row));
}

ResultTable range_table(const View& analysis, const View& summary, Medium medium) {
  Texts names, places, cases;
  Numbers least, mean, greatest;
  for (const std::size_t row : quantity_rows(analysis, summary, medium)) {
    const Quantity quantity = quantity_at(analysis, summary, row);
    const double top = summary.value("greatest", {row});
    if (std::isnan(top) || top == 0) continue;
    names.push_back(quantity.axis_label());
    least.push_back(summary.value("least", {row}) * quantity.factor);
    mean.push_back(summary.value("mean", {row}) * quantity.factor);
    greatest.push_back(top * quantity.factor);
    places.push_back(summary.label("governing_place", row));
    const double number = summary.value("governing_case", {row});
    const auto index = index_of_case(analysis.root(), number);
    cases.push_back(
        fmt::format("{:.0f}: {}", number, index ? case_parameters(analysis.root(), *index) : ""));
  }
  return {"Range over the cases",
          {text_column("", names), mixed_column("least", least), mixed_column("mean", mean),
           mixed_column("greatest", greatest), text_column("at", places),
           text_column("governing case", cases)}};
}

ResultTable rule_table(const View& analysis, const View& by_rule) {
  Texts rules = by_rule.labels("rule");
  rules.emplace_back("spread (largest / smallest)");
  ResultTable table{"Peaks under each damping rule", {text_column("rule", rules)}};
  for (const std::size_t row : quantity_rows(analysis, by_rule, Medium::terminal)) {
    Quantity quantity = quantity_at(analysis, by_rule, row);
    quantity.name = column_heading(quantity.name);
    const Numbers values = by_rule.values("greatest", {all, row});
    if (std::ranges::count(values, 0) == std::ssize(values)) continue;
    const double spread = by_rule.value("spread", {row});
    table.columns.push_back(number_column(quantity, values));
    table.columns.back().cells.push_back(
        {std::isfinite(spread) ? fmt::format("{:.2f}", spread) : "-", Tone::governing});
  }
  return table;
}

/// A column for each parameter but the motion, with its value in each of these sets of cases.
std::vector<Column> set_columns(const View& over_motions, const Index& sets) {
  const View root = over_motions.root();
  const View cases = root.named("cases");
  std::vector<Column> columns;
  for (const std::string& name : root.child("optimise") ? Texts{"design"} : parameters_of(root)) {
    if (name == cases.text_attribute("motion_parameter")) continue;
    Column& column = columns.emplace_back(
        Column{.heading = parameter_label(cases, name), .is_text = cases.holds_text(name)});
    for (const std::size_t set : sets) {
      const auto index = index_of_case(root, over_motions.value("first_case", {set}));
      column.cells.push_back({index ? parameter_text(cases, name, *index) : "-"});
    }
  }
  return columns;
}

ResultTable motion_table(const View& over_motions, const std::string& array, std::size_t most) {
  if (!over_motions.has(array)) return {};
  const Index sets = evenly_spaced(over_motions.size("set"), most);
  const Quantity quantity = Quantity::of(over_motions, array);
  ResultTable table{fmt::format("{} over {:.0f} motions", quantity.axis_label(),
                                over_motions.number_attribute("motions")),
                    set_columns(over_motions, sets)};
  const auto add = [&](const std::string& name, const Quantity& shown, std::size_t statistic) {
    Numbers values;
    for (const std::size_t set : sets) values.push_back(over_motions.value(name, {set, statistic}));
    for (Cell& cell : table.columns.emplace_back(number_column(shown, values)).cells) {
      if (cell.text == "inf") cell.text = "collapse";
    }
  };
  const Texts statistics = over_motions.labels("statistic");
  for (std::size_t i = 0; i < statistics.size(); ++i)
    add(array, {statistics[i], "", quantity.factor}, i);
  if (over_motions.root().named("cases").number_attribute("collapsed") > 0) {
    add("collapsed_fraction", {"collapsed (%)", "", 100}, all);
  }
  if (sets.size() < over_motions.size("set")) {
    table.note = fmt::format("{} of {} combinations.", sets.size(), over_motions.size("set"));
  }
  return table;
}

Section results_section(const View& analysis, Medium medium) {
  Section section{medium, analysis.path(), in_words(analysis.group().type)};
  const Texts quantities = main_quantities(analysis);
  const auto by_rule = analysis.child("by_rule");
  if (by_rule) section.add(rule_table(analysis, *by_rule));
  const auto summary = analysis.child("summary");
  if (summary && !(by_rule && analysis.root().text_attribute("job") == "compare")) {
    section.add(range_table(analysis, *summary, medium));
  }
  if (const auto over_motions = analysis.child("over_motions")) {
    for (std::size_t i = 0; i < std::min<std::size_t>(quantities.size(), 2); ++i) {
      section.add(motion_table(*over_motions, quantities[i],
                               medium == Medium::page ? section.most_rows() : 12));
    }
  }
  section.add(limits_over_cases(analysis));
  if (medium == Medium::page && !is_ida(analysis.root())) draw_study(analysis, quantities, section);
  return section;
}

/// The case that governs the first main result, presented as a single run is.
Section governing_section(const View& analysis) {
  const Texts quantities = main_quantities(analysis);
  const auto summary = analysis.child("summary");
  if (!summary || quantities.empty()) return {};
  const auto row = row_of_quantity(analysis, *summary, quantities[0]);
  const double number = row ? summary->value("governing_case", {*row}) : NAN;
  const auto index = index_of_case(analysis.root(), number);
  if (!index) return {};
  Section section = analysis_section(analysis.at_case(*index), Medium::page);
  section.title += fmt::format(", case {:.0f}", number);
  section.subtitle = fmt::format("{}: the greatest {}", case_parameters(analysis.root(), *index),
                                 in_words(quantities[0]));
  const std::string status = analysis.root().named("cases").label("status", *index);
  if (status != "complete")
    section.facts.insert(section.facts.begin(), {"status", {status, Tone::fail}});
  return section;
}

void draw_optimisation(const View& optimise, Section& section) {
  const Texts names = optimise.labels("parameter");
  Numbers positions(names.size());
  for (std::size_t i = 0; i < names.size(); ++i) positions[i] = static_cast<double>(i);
  section.add("Design", {from_zero("Value, in the scenario's units"),
                         {.label = "Parameter", .names = names},
                         {{"optimum", optimise.values("optimum"), positions, Style::marked},
                          {optimise.text_attribute("reference_design"),
                           optimise.values("reference"), positions, Style::dashed}}});
  section.add("Progress of the search",
              {whole_axis("Evaluation"),
               axis_of(optimise, "best_objective"),
               {series_of(optimise, "", "evaluation", {}, "best_objective")}});
}

Section optimisation_section(const View& optimise, Medium medium) {
  Section section{medium, "Optimisation"};
  const std::string reference = optimise.text_attribute("reference_design");
  const double ratio = optimise.value("objective_optimum") / optimise.value("objective_reference");
  section.add("objective", optimise.text_attribute("objective"));
  section.add(reference + " design", scalar_text(optimise, "objective_reference"));
  section.add("optimum",
              scalar_text(optimise, "objective_optimum") +
                  (std::isfinite(ratio) ? fmt::format(" ({:+.1f} %)", 100 * (ratio - 1)) : ""),
              Tone::governing);
  if (optimise.has("budget")) {
    section.add("budget", fmt::format("{} used of {}", scalar_text(optimise, "budget_used"),
                                      scalar_text(optimise, "budget")));
  }
  section.add("search", fmt::format("{}; {}", counted(optimise.size("evaluation"), "evaluation"),
                                    optimise.text_attribute("stopped_because")));
  section.add("optimum scenario", optimise.text_attribute("scenario_file"));
  Texts names = optimise.labels("parameter");
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string unit = Quantity::of("", optimise.label("unit", i)).unit;
    if (!unit.empty()) names[i] += fmt::format(" ({})", unit);
  }
  section.add(
      {"",
       {text_column("parameter", names), mixed_column("optimum", optimise.values("optimum")),
        mixed_column(reference, optimise.values("reference")),
        mixed_column("least", optimise.values("least")),
        mixed_column("most", optimise.values("most"))}});
  if (medium == Medium::page) draw_optimisation(optimise, section);
  return section;
}

}  // namespace

std::optional<std::size_t> row_of_quantity(const View& analysis, const View& table,
                                           const std::string& array) {
  const Array* widest = analysis.array(array);
  return index_of(table.labels("quantity"), widest != nullptr ? widest->name : array);
}

std::optional<std::size_t> index_of_case(const View& root, double number) {
  // Case numbers rise, but a shard holds only some of them.
  const View cases = root.named("cases");
  std::size_t low = 0;
  for (std::size_t high = cases.size("case"); low < high;) {
    const std::size_t middle = (low + high) / 2;
    if (cases.value("case", {middle}) < number) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return cases.value("case", {low}) == number ? std::optional(low) : std::nullopt;
}

std::string parameter_label(const View& cases, const std::string& parameter) {
  const std::string unit = Quantity::of("", cases.units(parameter)).unit;
  return unit.empty() ? parameter : fmt::format("{} ({})", parameter, unit);
}

bool is_ida(const View& root) {
  const auto cases = root.child("cases");
  return cases && cases->number_attribute("searches") > 0;
}

std::string case_endings(const View& cases) {
  Texts endings;
  for (const char* status : {"complete", "collapsed", "failed", "interrupted"}) {
    const double count = cases.number_attribute(status);
    if (count > 0) endings.push_back(fmt::format("{:.0f} {}", count, status));
  }
  return join(endings, ", ");
}

std::string case_parameters(const View& root, std::size_t index) {
  constexpr std::size_t most_named = 5;
  const View cases = root.named("cases");
  Texts names = parameters_of(root);
  if (root.child("optimise"))
    std::erase_if(names, [&](const std::string& name) { return !cases.holds_text(name); });
  Texts parts;
  for (std::size_t i = 0; i < std::min(names.size(), most_named); ++i) {
    parts.push_back(fmt::format("{}={}", names[i], parameter_text(cases, names[i], index)));
  }
  if (names.size() > most_named) parts.emplace_back("…");
  return join(parts, ", ");
}

std::vector<Section> study_sections(const View& root, Medium medium) {
  const auto optimise = root.child("optimise");
  std::vector<Section> sections{optimise ? optimisation_section(*optimise, medium)
                                         : overview(root, medium)};
  for (const View& analysis : root.analyses()) {
    sections.push_back(fragility_section(analysis, medium));
    if (is_ida(root) && analysis.child("fragility")) continue;
    sections.push_back(results_section(analysis, medium));
    if (medium == Medium::page && !optimise) sections.push_back(governing_section(analysis));
  }
  return sections;
}

}  // namespace gensui::report

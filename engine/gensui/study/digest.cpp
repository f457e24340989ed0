#include "gensui/study/digest.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "gensui/base/numbers.hpp"
#include "gensui/results/main_results.hpp"
#include "gensui/results/rotations.hpp"

namespace gensui {
namespace {

using Column = CaseTable::Column;
using Measure = Digest::Measure;

// A value that is not NaN beats one that is.
bool exceeds(double value, double record) { return !std::isnan(value) && !(value <= record); }
bool undercuts(double value, double record) { return !std::isnan(value) && !(value >= record); }

void widen_envelope(Measure& measure, std::size_t row, double number) {
  const std::size_t size = measure.envelope.size();
  for (std::size_t i = 0; i < size; ++i) {
    const double value = measure.column->array.values[row * size + i];
    const double compared = measure.is_of_first_mode ? value : std::abs(value);
    if (undercuts(compared, measure.envelope_least[i])) measure.envelope_least[i] = compared;
    if (!exceeds(compared, measure.envelope[i])) continue;
    measure.envelope[i] = compared;
    measure.envelope_case[i] = number;
  }
}

/// Unless there is nothing else, so that forces never compete with moments.
void leave_out_rotational_springs(const Group& shared, const Axis& axis,
                                  std::vector<std::size_t>& entries) {
  const Rotations rotations(shared);
  const auto turns = [&](std::size_t entry) {
    return rotations.is_spring(axis.name, axis.labels[entry % axis.size()]);
  };
  if (!std::ranges::all_of(entries, turns)) std::erase_if(entries, turns);
}

template <class Get>
auto collect(const std::vector<Measure>& measures, const Get& get) {
  std::vector<std::decay_t<std::invoke_result_t<Get, const Measure&>>> values;
  values.reserve(measures.size());
  for (const Measure& measure : measures) values.push_back(std::invoke(get, measure));
  return values;
}

}  // namespace

Digest::Digest(const CaseTable& table, std::string path) : table_(&table), path_(std::move(path)) {
  choose_measures();
}

void Digest::choose_measures() {
  std::vector<const Column*> numeric;
  for (const Column& column : table_->columns()) {
    const bool is_coordinate = table_->shared().find_axis(column.array.name + "_index") != nullptr;
    if (!column.is_text && column.row_size > 0 && !is_coordinate) numeric.push_back(&column);
  }
  const auto find = [&](const std::string& name) {
    const auto found = std::ranges::find_if(
        numeric, [&](const Column* column) { return column->array.name == name; });
    return found == numeric.end() ? nullptr : *found;
  };
  for (const Column* column : numeric) {
    if (is_demand(column->array.name)) add_measure(column->array.name, *column, nullptr, false);
  }
  for (const char* name : {"period", "damping_ratio"}) {
    const Column* column = find(name);
    if (column != nullptr && column->array.axes == std::vector<std::string>{"mode"}) {
      add_measure(name, *column, nullptr, true);
    }
  }
  const auto is_leading = [](const Measure& measure) {
    return measure.is_of_first_mode || measure.name.starts_with("peak_") ||
           measure.name.starts_with("rms_");
  };
  if (std::ranges::any_of(measures_, is_leading)) return;
  // An analysis with neither peaks nor modes: every result counts.
  measures_.clear();
  for (const Column* column : numeric) {
    const std::string& name = column->array.name;
    const std::string stem = name.substr(0, name.rfind('_'));
    const Column* imaginary = find(stem + "_imag");
    if (name.ends_with("_real") && imaginary != nullptr) {
      add_measure(stem, *column, imaginary, false);
    } else if (!name.ends_with("_imag")) {
      add_measure(name, *column, nullptr, false);
    }
  }
}

void Digest::add_measure(std::string name, const Column& column, const Column* imaginary,
                         bool is_of_first_mode) {
  Measure measure{std::move(name), &column, imaginary, {}, is_of_first_mode};
  const std::vector<std::string>& axes = column.array.axes;
  const Axis* last = axes.empty() ? nullptr : table_->shared().find_axis(axes.back());
  for (std::size_t entry = 0; entry < (is_of_first_mode ? 1 : column.row_size); ++entry) {
    const bool has_labels = last != nullptr && !last->labels.empty();
    if (has_labels && is_rotational(last->labels[entry % last->size()])) continue;
    measure.entries.push_back(entry);
  }
  if (last != nullptr && !last->labels.empty() && column.array.units != "1" &&
      !measure.name.ends_with("energy")) {
    leave_out_rotational_springs(table_->shared(), *last, measure.entries);
  }
  if (axes.size() == 1 && imaginary == nullptr && !axes[0].ends_with("_index")) {
    measure.envelope.assign(column.row_size, not_a_number);
    measure.envelope_least = measure.envelope_case = measure.envelope;
  }
  measures_.push_back(std::move(measure));
}

void Digest::declare(ResultsWriter& writer, std::size_t block_rows) const {
  for (const Measure& measure : measures_) {
    const Array& array = measure.column->array;
    std::string what = array.long_name + ", largest magnitude";
    if (measure.imaginary != nullptr) what = "largest amplitude of " + measure.name;
    if (measure.is_of_first_mode) what = array.long_name + ", first mode";
    writer.declare(path_ + "/largest", {measure.name, {"case"}, array.units, what},
                   Content::numbers, block_rows);
  }
}

double Digest::add_case(Measure& measure, std::size_t row, double number) const {
  const std::size_t start = row * measure.column->row_size;
  double largest = not_a_number;
  std::size_t place = 0;
  for (const std::size_t entry : measure.entries) {
    double value = measure.column->array.values[start + entry];
    if (measure.imaginary != nullptr) {
      value = std::hypot(value, measure.imaginary->array.values[start + entry]);
    }
    if (!measure.is_of_first_mode) value = std::abs(value);
    if (!exceeds(value, largest)) continue;
    largest = value;
    place = entry;
  }
  widen_envelope(measure, row, number);
  if (std::isnan(largest)) return largest;
  measure.sum += largest;
  ++measure.count;
  if (undercuts(largest, measure.least)) {
    measure.least = largest;
    measure.least_case = number;
  }
  if (exceeds(largest, measure.greatest)) {
    measure.greatest = largest;
    measure.governing_case = number;
    measure.governing_place = table_->describe_entry(*measure.column, row, place);
  }
  return largest;
}

void Digest::add_block(const CaseBlock& block, ResultsWriter& writer) {
  std::vector<std::size_t> rule_of_row;
  for (const std::string& rule : block.rules) {
    rule_of_row.push_back(std::ranges::find(rules_, rule) - rules_.begin());
    if (rule_of_row.back() == rules_.size()) rules_.push_back(rule);
  }
  std::vector<double> largest(block.numbers.size());
  for (Measure& measure : measures_) {
    measure.by_rule.resize(rules_.size(), not_a_number);
    for (std::size_t row = 0; row < largest.size(); ++row) {
      largest[row] = add_case(measure, row, block.numbers[row]);
      if (rule_of_row.empty()) continue;
      double& of_rule = measure.by_rule[rule_of_row[row]];
      if (exceeds(largest[row], of_rule)) of_rule = largest[row];
    }
    writer.put_rows(path_ + "/largest/" + measure.name, block.first_row, largest);
  }
}

Group Digest::quantities() const {
  Group group;
  group.add_labels("quantity", "result, at its largest in each case",
                   collect(measures_, &Measure::name));
  const auto units = collect(measures_, [](const Measure& m) { return m.column->array.units; });
  group.arrays.push_back({"unit", {"quantity"}, "1", "unit of each quantity", {}, units});
  return group;
}

Group Digest::summary() const {
  Group group = quantities();
  const auto add = [&](const char* name, const char* units, const char* long_name,
                       const auto& get) {
    group.add(name, {"quantity"}, units, long_name, collect(measures_, get));
  };
  add("least", mixed_units, "least over the cases, in `unit`", &Measure::least);
  add("greatest", mixed_units, "greatest over the cases, in `unit`", &Measure::greatest);
  add("mean", mixed_units, "mean over the cases, in `unit`",
      [](const Measure& m) { return m.count > 0 ? m.sum / m.count : not_a_number; });
  add("least_case", "1", "the case with the least value", &Measure::least_case);
  add("governing_case", "1", "the case with the greatest value", &Measure::governing_case);
  group.arrays.push_back({"governing_place",
                          {"quantity"},
                          "1",
                          "where the greatest value is",
                          {},
                          collect(measures_, &Measure::governing_place)});
  return group;
}

Group Digest::envelope() const {
  Group group;
  for (const Measure& measure : measures_) {
    if (measure.envelope.empty()) continue;
    const Array& array = measure.column->array;
    if (group.find_axis(array.axes[0]) == nullptr) {
      group.axes.push_back(*table_->shared().find_axis(array.axes[0]));
    }
    group.add(array.name, array.axes, array.units, array.long_name + ", greatest over the cases",
              measure.envelope);
    group.add(array.name + "_least", array.axes, array.units,
              array.long_name + ", least over the cases", measure.envelope_least);
    group.add(array.name + "_case", array.axes, "1", "the case with the greatest " + array.name,
              measure.envelope_case);
  }
  return group;
}

Group Digest::by_rule() const {
  Group group = quantities();
  group.add_labels("rule", "damping rule", rules_);
  std::vector<double> greatest;
  for (std::size_t rule = 0; rule < rules_.size(); ++rule) {
    for (const Measure& measure : measures_) greatest.push_back(measure.by_rule[rule]);
  }
  group.add("greatest", {"rule", "quantity"}, mixed_units,
            "greatest over the cases of a rule, in `unit`", std::move(greatest));
  const auto spread = [](const Measure& measure) {
    const std::vector<double>& values = measure.by_rule;
    if (std::ranges::any_of(values, [](double value) { return std::isnan(value); }))
      return not_a_number;
    const auto [least, most] = std::ranges::minmax(values);
    if (least == most) return 1.0;
    return least > 0 ? most / least : not_a_number;
  };
  group.add("spread", {"quantity"}, "1", "the largest of the rules' values over the smallest",
            collect(measures_, spread));
  return group;
}

void Digest::write(ResultsWriter& writer) const {
  if (measures_.empty()) return;
  writer.write(path_ + "/summary", summary());
  if (const Group group = envelope(); !group.arrays.empty())
    writer.write(path_ + "/envelope", group);
  if (!rules_.empty()) writer.write(path_ + "/by_rule", by_rule());
}

}  // namespace gensui

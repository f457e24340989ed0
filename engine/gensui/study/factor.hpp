#pragma once

// The cases of a study are every combination of the rows of its factors.

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "gensui/scenario/scenario.hpp"
#include "gensui/study/parameters.hpp"

namespace gensui {

struct Factor {
  struct Column {
    std::string name;
    std::string units;
    int parameter = -1;  ///< its index in the scenario; -1 for a column that only labels the rows
    std::function<ParameterValue(std::size_t row)> value;
    /// Of a column of names: each name once. Empty for numbers and for labels.
    std::vector<std::string> names;
    /// Rows that would show a bad value: those of the least and greatest number, or of each name.
    std::vector<std::size_t> telling_rows;
    Location where;
  };
  std::size_t size = 0;
  std::vector<Column> columns;
  /// If not empty, validated damping rules that replace the scenario's, one for each row.
  std::vector<const Value*> rules;
  /// Of a table: where each row stands.
  std::vector<Location> places;
};

Factor::Column listed_column(const VariedParameter& parameter, std::vector<ParameterValue> values,
                             const Location& where);
Factor::Column label_column(std::string name, std::vector<std::string> labels);

/// One entry of `study.grid`.
Factor grid_factor(const Scenario& scenario, const Settings& entry);
/// `study.cases`.
Factor table_factor(const Scenario& scenario, const Settings& cases);
/// `study.latin_hypercube`.
Factor sampled_factor(const Scenario& scenario, const Settings& sample);

}  // namespace gensui

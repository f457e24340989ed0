#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "gensui/base/text.hpp"
#include "gensui/elements/member.hpp"
#include "gensui/structure/tables.hpp"

namespace gensui {
namespace {

using Cells = std::vector<Table::Cell>;

/// A map with the entry make(row) under each row's name in the column `key`.
template <class Make>
Value keyed_rows(const Table& table, const std::string& key, const Make& make) {
  const int name_column = require_column(table, key);
  Value map = Value::of_map(table.columns.front().where);
  map.items.reserve(table.rows.size());
  std::unordered_map<std::string_view, int> lines;
  for (const Cells& row : table.rows) {
    const Table::Cell& name = row[name_column];
    if (name.text.empty()) {
      throw InputError(name.where, fmt::format("this row has no '{}'", key), "fill in the cell");
    }
    const auto [earlier, is_new] = lines.emplace(name.text, name.where.line);
    if (!is_new) {
      throw InputError(
          name.where, fmt::format("'{}' already has a row, on line {}", name.text, earlier->second),
          "keep one row for each");
    }
    map.add(name.text, make(row)).key_where = name.where;
  }
  return map;
}

/// The cells of some columns as a list; none may be empty.
Value list_of_columns(const Table& table, const Cells& row, const std::vector<std::string>& keys) {
  Value list = Value::of_list(row[require_column(table, keys.front())].where);
  for (const std::string& key : keys) {
    const int index = require_column(table, key);
    if (row[index].text.empty()) {
      throw InputError(row[index].where, fmt::format("this row has no '{}'", key),
                       "fill in the cell");
    }
    list.items.push_back(field_value(table.columns[index], row[index]));
  }
  return list;
}

/// "x y rz" as a list.
Value list_of_words(const Table::Cell& cell) {
  constexpr const char* gaps = " ,;[]";
  Value list = Value::of_list(cell.where);
  const std::string text = narrow(cell.text);
  for (std::size_t at = 0; (at = text.find_first_not_of(gaps, at)) != std::string::npos;) {
    const std::size_t end = std::min(text.find_first_of(gaps, at), text.size());
    list.items.push_back(Value::of_text(plain_id(text.substr(at, end - at)), cell.where));
    at = end;
  }
  return list;
}

/// The row's filled cells as a map, apart from the columns in `skipped`. A cell in brackets is a
/// list.
Value record_of(const Table& table, const Cells& row,
                std::initializer_list<std::string_view> skipped) {
  Value record = Value::of_map(row.front().where);
  for (std::size_t i = 0; i < row.size(); ++i) {
    const Table::Column& column = table.columns[i];
    if (row[i].text.empty() || row[i].text == "-" || std::ranges::count(skipped, column.key) > 0)
      continue;
    const bool is_list =
        column.key == "directions" || column.key == "nodes" || column.key == "orientation" ||
        column.key == "along" || column.key == "about" || column.key.starts_with("releases") ||
        column.key.starts_with("stiffness_factors") || row[i].text.starts_with('[');
    set_field(record, column.key, is_list ? list_of_words(row[i]) : field_value(column, row[i]));
  }
  return record;
}

bool is_filled(const Table& table, const Cells& row, std::string_view key) {
  const int index = find_column(table, key);
  return index >= 0 && !row[index].text.empty();
}

}  // namespace

Value expand_nodes(const SourceFile& file, const Units& /*units*/) {
  const Table table = read_fields(file, {"node", "x", "y", "z"});
  std::vector<std::string> axes{"x", "y"};
  if (find_column(table, "z") >= 0) axes.emplace_back("z");
  return keyed_rows(table, "node",
                    [&](const Cells& row) { return list_of_columns(table, row, axes); });
}

Value expand_supports(const SourceFile& file, const Units& /*units*/) {
  const Table table = read_fields(file, {"node", "support"});
  const int held = require_column(table, "support");
  return keyed_rows(table, "node", [&](const Cells& row) {
    const std::string word = folded(row[held].text);
    return word == "fixed" || word == "pinned" ? Value::of_text(word, row[held].where)
                                               : list_of_words(row[held]);
  });
}

Value expand_nodal_values(const SourceFile& file, const Units& /*units*/) {
  std::vector<std::string> keys{"node"};
  keys.insert(keys.end(), direction_names.begin(), direction_names.end());
  const Table table = read_fields(file, keys);
  return keyed_rows(table, "node",
                    [&](const Cells& row) { return record_of(table, row, {"node"}); });
}

Value expand_sections(const SourceFile& file, const Units& /*units*/) {
  const Table table =
      read_fields(file, {"name", "E", "A", "Iz", "Iy", "G", "J", "Ay", "Az", "mass_per_length"});
  return keyed_rows(table, "name",
                    [&](const Cells& row) { return record_of(table, row, {"name"}); });
}

Value expand_elements(const SourceFile& file, const Units& /*units*/) {
  const std::vector<std::string> orientation{"orientation_x", "orientation_y", "orientation_z"};
  std::vector<std::string> keys{"name", "node_i", "node_j", "type"};
  append_variant_keys(element_shape(element_catalogue()), keys);
  keys.insert(keys.end(), orientation.begin(), orientation.end());
  const Table table = read_fields(file, keys);
  return keyed_rows(table, "name", [&](const Cells& row) {
    Value element =
        record_of(table, row,
                  {"name", "node_i", "node_j", "orientation_x", "orientation_y", "orientation_z"});
    if (element.find("nodes") == nullptr || is_filled(table, row, "node_i") ||
        is_filled(table, row, "node_j")) {
      set_field(element, "nodes", list_of_columns(table, row, {"node_i", "node_j"}));
    }
    const auto is_given = [&](const std::string& key) { return is_filled(table, row, key); };
    if (std::ranges::any_of(orientation, is_given)) {
      set_field(element, "orientation", list_of_columns(table, row, orientation));
    }
    fill_type(element, file);
    return element;
  });
}

Value expand_member_loads(const SourceFile& file, const Units& /*units*/) {
  const Table table = read_fields(file, {"member", "x", "y", "z", "at"});
  Value loads = Value::of_list(table.columns.front().where);
  for (const Cells& row : table.rows) loads.items.push_back(record_of(table, row, {}));
  return loads;
}

Value expand_ties(const SourceFile& file, const Units& /*units*/) {
  const Table table = read_fields(file, {"master", "follower", "directions"});
  Value ties = Value::of_list(table.columns.front().where);
  for (const Cells& row : table.rows) {
    Value& tie = ties.items.emplace_back(record_of(table, row, {"master", "follower"}));
    set_field(tie, "nodes", list_of_columns(table, row, {"master", "follower"}));
  }
  return ties;
}

}  // namespace gensui

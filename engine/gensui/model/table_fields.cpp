#include "gensui/model/table_fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "gensui/base/text.hpp"

namespace gensui {
namespace {

constexpr std::array<std::string_view, 8> note_headings{
    "note", "notes", "comment", "comments", "remark", "remarks", "description", "備考"};

/// The declared form of a column's key, or "".
std::string declared_key(const std::string& key, const std::vector<Field>& fields) {
  constexpr int most_dots = 3;
  if (std::ranges::count(key, '.') > most_dots) return {};
  const std::string head = key.substr(0, key.find('.'));
  for (const Field& field : fields) {
    if (folded(field.key) == head || std::ranges::count(field.aliases, head) > 0) {
      return field.key + key.substr(head.size());
    }
  }
  return {};
}

void drop_column(Table& table, std::ptrdiff_t index) {
  table.columns.erase(table.columns.begin() + index);
  for (auto& row : table.rows) row.erase(row.begin() + index);
}

}  // namespace

Table read_fields(const SourceFile& file, const std::vector<Field>& fields) {
  std::vector<std::string> keys;
  keys.reserve(fields.size());
  for (const Field& field : fields) keys.push_back(field.key);
  std::vector<std::string> headings = keys;
  for (const Field& field : fields) {
    headings.insert(headings.end(), field.aliases.begin(), field.aliases.end());
  }
  Table table = read_table(file, headings);
  for (std::ptrdiff_t i = std::ssize(table.columns) - 1; i >= 0; --i) {
    if (std::ranges::count(note_headings, table.columns[i].key) > 0) drop_column(table, i);
  }
  if (table.columns.empty()) {
    throw InputError({&file, 1, 0}, "the table has only notes",
                     "its columns are " + join(keys, ", "));
  }
  Mistakes mistakes;
  std::vector<std::string> seen;
  for (Table::Column& column : table.columns) {
    const std::string key = declared_key(column.key, fields);
    if (key.empty()) {
      mistakes.add(InputError(column.where, fmt::format("unknown column '{}'", column.heading),
                              suggest(column.key, keys) + " (a column headed 'note' is skipped)"));
    } else if (std::ranges::count(seen, key) > 0) {
      mistakes.add(InputError(column.where, fmt::format("two columns give '{}'", key), "keep one"));
    } else if (!column.unit.empty() && !parse_unit(column.unit)) {
      mistakes.add(InputError(column.where, fmt::format("unknown unit '{}'", column.unit),
                              "write it like kN, mm or kN s/m, or leave it out"));
    }
    column.key = key;
    seen.push_back(key);
  }
  mistakes.throw_if_any();
  return table;
}

int find_column(const Table& table, std::string_view key) {
  const auto found = std::ranges::find(table.columns, key, &Table::Column::key);
  return found == table.columns.end() ? -1 : static_cast<int>(found - table.columns.begin());
}

int require_column(const Table& table, std::string_view key) {
  const int index = find_column(table, key);
  if (index >= 0) return index;
  throw InputError(table.columns.front().where, fmt::format("the table has no column '{}'", key),
                   "add it");
}

Value field_value(const Table::Column& column, const Table::Cell& cell) {
  std::string text = cell.text;
  if (!column.unit.empty()) {
    const std::size_t star = text.find('*');
    if (text.starts_with('$')) {
      text = fmt::format("1 {} * {}", column.unit, text);
    } else if (parse_number(trim(std::string_view(text).substr(0, star)))) {
      text.insert(std::min(star, text.size()), " " + column.unit);
    }
  }
  Value value = Value::of_text(std::move(text), cell.where);
  value.key_where = cell.where;
  return value;
}

void set_field(Value& map, std::string_view path, Value value) {
  const std::size_t dot = path.find('.');
  const std::string head(path.substr(0, dot));
  const Location where = value.where;
  Value* existing = map.find(head);
  if (existing != nullptr &&
      (dot == std::string_view::npos || existing->kind != Value::Kind::map)) {
    throw InputError(where, fmt::format("this row gives '{}' twice", head),
                     "leave one of the cells empty");
  }
  if (dot == std::string_view::npos) {
    map.add(head, std::move(value)).key_where = where;
    return;
  }
  if (existing == nullptr) {
    existing = &map.add(head, Value::of_map(where));
    existing->key_where = where;
  }
  set_field(*existing, path.substr(dot + 1), std::move(value));
}

}  // namespace gensui

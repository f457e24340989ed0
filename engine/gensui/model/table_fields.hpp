#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "gensui/base/table.hpp"
#include "gensui/base/value.hpp"

namespace gensui {

/// A key and the other headings that mean it.
struct Field {
  std::string key;
  std::vector<std::string> aliases = {};
};

/// Reads a table whose columns are `fields`, in any letter case, or paths that start with one of
/// them and a dot. Each column's key is then the declared one. Columns of notes are dropped, and
/// any other column is an InputError.
Table read_fields(const SourceFile& file, const std::vector<Field>& fields);

/// The index of a column, or -1.
int find_column(const Table& table, std::string_view key);
/// Likewise, but an InputError if there is none.
int require_column(const Table& table, std::string_view key);

/// A cell as it would be typed, with its heading's unit.
Value field_value(const Table::Column& column, const Table::Cell& cell);

/// Sets map.a.b for the path "a.b". Setting a place twice is an InputError.
void set_field(Value& map, std::string_view path, Value value);

}  // namespace gensui

#include "gensui/base/value.hpp"

#include <utility>

namespace gensui {
namespace {

Value of_kind(Value::Kind kind, const Location& where) {
  Value value;
  value.kind = kind;
  value.where = where;
  value.key_where = where;
  return value;
}

}  // namespace

Value Value::of_text(std::string text, const Location& where) {
  Value value = of_kind(Kind::text, where);
  value.text = std::move(text);
  return value;
}

Value Value::of_list(const Location& where) { return of_kind(Kind::list, where); }
Value Value::of_map(const Location& where) { return of_kind(Kind::map, where); }

Value& Value::add(std::string name, Value value) {
  value.key = std::move(name);
  return items.emplace_back(std::move(value));
}

const Value* Value::find(std::string_view name) const {
  if (kind != Kind::map) return nullptr;
  for (const Value& item : items) {
    if (item.key == name) return &item;
  }
  return nullptr;
}

Value* Value::find(std::string_view name) {
  return const_cast<Value*>(std::as_const(*this).find(name));
}

}  // namespace gensui

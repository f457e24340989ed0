#include "gensui/scenario/json_schema.hpp"

#include <fmt/format.h>

#include <cctype>
#include <cmath>
#include <limits>
#include <map>

#include "gensui/base/json.hpp"
#include "gensui/base/table_source.hpp"
#include "gensui/base/text.hpp"
#include "gensui/scenario/scenario.hpp"

namespace gensui {
namespace {

using Form = Shape::Form;

constexpr const char* decimal = R"([-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eEdD][-+]?[0-9]+)?)";
constexpr const char* parameter_pattern = R"(\$[^ *+/]+)";

Json of_type(const char* type) { return Json::object().set("type", type); }

Json matching(const std::string& pattern) {
  return of_type("string").set("pattern", fmt::format("^({})$", pattern));
}

Json any_of(std::initializer_list<Json> alternatives) {
  Json list = Json::array();
  for (const Json& alternative : alternatives) list.push(alternative);
  return Json::object().set("anyOf", std::move(list));
}

/// A pattern for the words in any letter case.
std::string in_any_case(const std::vector<std::string>& words) {
  std::string pattern;
  for (const unsigned char c : join(words, "|")) {
    if (std::isalpha(c) != 0) {
      pattern += fmt::format("[{:c}{:c}]", std::tolower(c), std::toupper(c));
    } else {
      if (std::string_view(R"(\^$.*+?()[]{})").find(c) != std::string_view::npos) pattern += '\\';
      pattern += static_cast<char>(c);
    }
  }
  return pattern;
}

Json default_of(const Key& key) {
  if (key.shape->form == Form::flag) return Json::flag(key.fallback == "true");
  const auto number = parse_number(key.fallback);
  return number ? Json(*number) : Json(key.fallback);
}

class SchemaWriter {
 public:
  Json document(const Shape& root) {
    Json schema = record(root, false);
    Json definitions = Json::object();
    for (auto& [name, definition] : definitions_) definitions.set(name, std::move(definition));
    return schema.set("$schema", "http://json-schema.org/draft-07/schema#")
        .set("title", "gensui scenario")
        .set("definitions", std::move(definitions));
  }

 private:
  static Json reference(const std::string& name) {
    return Json::object().set("$ref", "#/definitions/" + name);
  }

  Json defined(const std::string& name, Json schema) {
    definitions_.emplace(name, std::move(schema));
    return reference(name);
  }

  Json of(const Shape& shape) {
    if (shape.definition.empty()) return typed_or_table(shape);
    // The name is taken first, since a shape may hold itself.
    const auto [entry, is_new] = definitions_.emplace(shape.definition, Json::object());
    if (is_new) entry->second = typed_or_table(shape);
    // Draft 7 ignores whatever stands beside a $ref, such as a description.
    return Json::object().set("allOf", Json::array().push(reference(shape.definition)));
  }

  Json typed_or_table(const Shape& shape) {
    Json schema = typed(shape);
    if (shape.from_table == nullptr) return schema;
    return any_of({std::move(schema), of(*table_source_shape())});
  }

  Json typed(const Shape& shape) {
    switch (shape.form) {
      case Form::number:
      case Form::integer:
        return number(shape);
      case Form::text:
        return Json::object().set("type", Json::texts({"string", "number", "boolean"}));
      case Form::choice:
        return any_of({Json::object().set("enum", Json::texts(shape.choices)), word(shape)});
      case Form::flag:
        return any_of({of_type("boolean"), word(shape)});
      case Form::list:
        return list(shape);
      case Form::map:
        return of_type("object").set("additionalProperties", of(*shape.children[0]));
      case Form::record:
        return record(shape, false);
      case Form::tagged:
        return tagged(shape);
      case Form::either:
        break;
    }
    Json alternatives = Json::array();
    for (const ShapeRef& child : shape.children) alternatives.push(of(*child));
    return Json::object().set("anyOf", std::move(alternatives));
  }

  static Json word(const Shape& shape) {
    return matching(fmt::format("{}|{}", in_any_case(shape.choices), parameter_pattern));
  }

  Json number(const Shape& shape) {
    Json plain = of_type(shape.form == Form::integer ? "integer" : "number");
    if (std::isfinite(shape.least)) {
      plain.set(shape.excludes_least ? "exclusiveMinimum" : "minimum", shape.least);
    }
    if (shape.most < std::numeric_limits<int>::max()) {
      plain.set(shape.excludes_most ? "exclusiveMaximum" : "maximum", shape.most);
    }
    const bool has_unit = shape.dimension != dimension::none;
    const char* name = has_unit ? "quantity" : shape.takes_percent ? "percentage" : "scaled";
    const char* suffix = has_unit ? "( *[^-+*$,.0-9 ][^$]*)?" : shape.takes_percent ? "( *%)?" : "";
    const Json text =
        matching(fmt::format(R"({0}{1}|({0}{1} *\* *)?{2})", decimal, suffix, parameter_pattern));
    return any_of({std::move(plain), defined(fmt::format("{}_as_text", name), text)});
  }

  Json list(const Shape& shape) {
    Json schema = of_type("array").set("items", of(*shape.children[0]));
    schema.set("minItems", static_cast<double>(shape.fewest_items));
    if (shape.most_items != std::numeric_limits<std::size_t>::max()) {
      schema.set("maxItems", static_cast<double>(shape.most_items));
    }
    return schema;
  }

  Json record(const Shape& shape, bool is_variant) {
    Json properties = Json::object();
    if (is_variant) properties.set("type", Json::flag(true));
    std::vector<std::string> required;
    for (const Key& key : shape.keys) {
      Json property = of(*key.shape).set("description", key.description);
      if (!key.fallback.empty()) property.set("default", default_of(key));
      properties.set(key.name, std::move(property));
      if (key.is_required) required.push_back(key.name);
    }
    Json schema = of_type("object").set("properties", std::move(properties));
    if (!required.empty()) schema.set("required", Json::texts(required));
    return schema.set("additionalProperties", Json::flag(false));
  }

  Json tagged(const Shape& shape) {
    const auto with_type = [](Json type) {
      return of_type("object")
          .set("properties", Json::object().set("type", std::move(type)))
          .set("required", Json::texts({"type"}));
    };
    Json types = Json::array();
    Json variants = Json::array();
    std::vector<std::string> names;
    for (const Key& variant : shape.keys) {
      names.push_back(variant.name);
      types.push(Json::object().set("const", variant.name).set("description", variant.description));
      variants.push(Json::object()
                        .set("if", with_type(matching(in_any_case({variant.name}))))
                        .set("then", record(*variant.shape, true)));
    }
    types.push(matching(in_any_case(names)));
    return with_type(Json::object().set("anyOf", std::move(types))).set("allOf", variants);
  }

  std::map<std::string, Json> definitions_;
};

}  // namespace

std::string json_schema() { return SchemaWriter().document(*scenario_shape()).indented() + '\n'; }

}  // namespace gensui

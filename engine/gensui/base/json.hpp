#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace gensui {

/// A JSON value to be written. Its text is also safe inside an HTML script element.
class Json {
 public:
  Json(std::string_view text);
  Json(const std::string& text) : Json(std::string_view(text)) {}
  Json(const char* text) : Json(std::string_view(text)) {}
  /// What is not finite becomes null.
  Json(double number);

  static Json flag(bool value);
  static Json object() { return {"{", "}"}; }
  static Json array() { return {"[", "]"}; }
  static Json texts(const std::vector<std::string>& values);
  /// An array rounded to `digits` significant digits.
  static Json numbers(std::span<const double> values, int digits);

  Json& set(std::string_view key, Json value);
  Json& push(Json value);

  [[nodiscard]] std::string compact() const;
  /// With one entry a line, except where a whole value fits on its line.
  [[nodiscard]] std::string indented(std::size_t depth = 0) const;

 private:
  Json(std::string opening, std::string closing);

  std::string key_;      ///< quoted and followed by a colon; empty outside an object
  std::string opening_;  ///< a bracket, or the whole of a value without items
  std::string closing_;
  std::vector<Json> items_;
};

}  // namespace gensui

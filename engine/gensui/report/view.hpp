#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "gensui/results/reader.hpp"

namespace gensui::report {

using Numbers = std::vector<double>;
using Texts = std::vector<std::string>;
using Index = std::vector<std::size_t>;

/// In an Index: the whole of that axis.
inline constexpr std::size_t all = static_cast<std::size_t>(-1);

/// One group of a results file. A name is that of an array or axis of the group, or of an axis of
/// an ancestor. What the file does not hold comes back empty, or as NaN.
class View {
 public:
  explicit View(const ResultsReader& reader) : reader_(&reader), group_(&reader.outline()) {}

  [[nodiscard]] View root() const;
  [[nodiscard]] std::optional<View> child(std::string_view path) const;
  /// Likewise for a name that a user typed: an InputError if there is none.
  [[nodiscard]] View named(const std::string& path) const;
  [[nodiscard]] std::vector<View> children() const;
  /// The children that are analyses.
  [[nodiscard]] std::vector<View> analyses() const;
  [[nodiscard]] Texts descendant_paths() const;
  /// The arrays that start with `axis` at one index of it, without that axis. Children keep the
  /// choice.
  [[nodiscard]] View at(std::string axis, std::size_t index) const;
  [[nodiscard]] View at_case(std::size_t index) const { return at("case", index); }

  [[nodiscard]] const Group& group() const { return *group_; }
  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] std::string path_of(std::string_view name) const;

  [[nodiscard]] std::string text_attribute(std::string_view name) const;
  [[nodiscard]] double number_attribute(std::string_view name) const;
  /// Of this group and all under it, each after its group's path.
  [[nodiscard]] Texts warnings() const;

  [[nodiscard]] bool has(std::string_view name) const { return find(name).has_value(); }
  [[nodiscard]] bool holds_text(std::string_view name) const;
  [[nodiscard]] Texts axes(std::string_view name) const;
  [[nodiscard]] Index extents(std::string_view name) const;
  /// The length of the first axis; 0 if there is none.
  [[nodiscard]] std::size_t size(std::string_view name) const;
  [[nodiscard]] std::string units(std::string_view name) const;
  [[nodiscard]] std::string long_name(std::string_view name) const;

  /// The values at `at`, one index or `all` for each axis. Axes left out are whole.
  [[nodiscard]] Numbers values(std::string_view name, const Index& at = {}) const;
  /// Likewise, but only `count` items from `first` along the first axis.
  [[nodiscard]] Numbers rows(std::string_view name, std::size_t first, std::size_t count,
                             const Index& at = {}) const;
  /// The first of values(name, at).
  [[nodiscard]] double value(std::string_view name, const Index& at = {}) const;
  /// Text as it is, and numbers written out.
  [[nodiscard]] Texts labels(std::string_view name, std::size_t first = 0,
                             std::size_t count = all) const;
  [[nodiscard]] std::string label(std::string_view name, std::size_t index = 0) const;

 private:
  struct Item {
    std::string path;
    std::string units;
    std::string long_name;
    Texts axes;
    Index fixed;  ///< the indices along leading axes of the stored array, which are not in `axes`
  };
  struct Block {
    Index start;
    Index count;
  };

  [[nodiscard]] std::optional<Item> find(std::string_view name) const;
  /// Nothing if the block is empty.
  [[nodiscard]] std::optional<Block> block(const Item& item, std::size_t first, std::size_t count,
                                           const Index& at) const;

  const ResultsReader* reader_;
  const Group* group_;
  std::string path_;
  std::vector<std::pair<std::string, std::size_t>> choices_;  ///< of at(), outermost first
};

/// The index of the value of the largest magnitude, leaving out NaN; nothing if there is none.
std::optional<std::size_t> index_of_peak(const Numbers& values);
/// The index of `label`, if it is there.
std::optional<std::size_t> index_of(const Texts& labels, std::string_view label);
/// The index of every label, for many look-ups. It refers to `labels`.
std::unordered_map<std::string_view, std::size_t> indices_of(const Texts& labels);
Numbers scaled(Numbers values, double factor);
/// The lines of an attribute that holds a list.
Texts lines_of(const std::string& text);

}  // namespace gensui::report

#include "gensui/study/store/case_record.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

namespace gensui {
namespace {

constexpr std::uint64_t end_of_case = ~std::uint64_t{0};

/// `lineage` is a group with its ancestors, outermost first.
const Axis& find_axis(const std::vector<const Group*>& lineage, const std::string& name) {
  for (auto group = lineage.rbegin(); group != lineage.rend(); ++group) {
    if (const Axis* axis = (*group)->find_axis(name)) return *axis;
  }
  throw std::logic_error("an array has the unknown axis '" + name + "'");
}

/// The group's own axes, and those of its ancestors that it uses.
std::vector<const Axis*> axes_in_use(const std::vector<const Group*>& lineage) {
  const Group& group = *lineage.back();
  std::vector<const Axis*> axes;
  axes.reserve(group.axes.size());
  for (const Axis& axis : group.axes) axes.push_back(&axis);
  for (const Array& array : group.arrays) {
    std::size_t size = 1;
    for (const std::string& name : array.axes) {
      const Axis& axis = find_axis(lineage, name);
      if (std::ranges::find(axes, &axis) == axes.end()) axes.push_back(&axis);
      size *= axis.size();
    }
    if (size != array.values.size() + array.labels.size()) {
      throw std::logic_error("the array '" + array.name + "' does not have the size of its axes");
    }
  }
  return axes;
}

void write_meaning(const Meaning& meaning, ByteWriter& out) {
  const std::array<char, 4> small{
      static_cast<char>(meaning.role), static_cast<char>(meaning.direction),
      static_cast<char>(meaning.is_of_hinges), static_cast<char>(meaning.nan_is_unbounded)};
  out.text({small.data(), small.size()});
  out.text(meaning.rotational_units);
  out.text(meaning.widens);
}

Meaning read_meaning(ByteReader& in) {
  const std::string_view small = in.text();
  return {static_cast<Role>(small.at(0)),
          static_cast<Direction>(small.at(1)),
          small.at(2) != 0,
          small.at(3) != 0,
          std::string(in.text()),
          std::string(in.text())};
}

void write_layout(const std::string& path, const std::vector<const Group*>& lineage,
                  ByteWriter out) {
  const Group& group = *lineage.back();
  out.text(path);
  out.text(group.type);
  out.count(group.attributes.size());
  for (const auto& [name, value] : group.attributes) {
    out.text(name);
    out.count(value.index());
    if (const auto* text = std::get_if<std::string>(&value)) out.text(*text);
    if (const auto* number = std::get_if<double>(&value)) out.numbers({number, 1});
  }
  const std::vector<const Axis*> axes = axes_in_use(lineage);
  out.count(axes.size());
  for (const Axis* axis : axes) {
    for (const std::string* text : {&axis->name, &axis->units, &axis->long_name}) out.text(*text);
    out.texts(axis->labels);
    out.count(axis->values.size());
    out.numbers(axis->values);
  }
  out.count(group.arrays.size());
  for (const Array& array : group.arrays) {
    for (const std::string* text : {&array.name, &array.units, &array.long_name}) out.text(*text);
    out.texts(array.axes);
    out.count(array.labels.empty() ? 0 : 1);
  }
  // Directions and meanings come last, because the layouts of gensui 1.0 end here.
  for (const Axis* axis : axes) {
    out.text({reinterpret_cast<const char*>(axis->directions.data()), axis->directions.size()});
  }
  for (const Array& array : group.arrays) write_meaning(array.meaning, out);
}

std::size_t size_of_values(const Group& group) {
  std::size_t bytes = 0;
  for (const Array& array : group.arrays) {
    bytes += array.values.size() * sizeof(double);
    for (const std::string& label : array.labels) bytes += sizeof(std::uint64_t) + label.size();
  }
  return bytes;
}

}  // namespace

void BatchEncoder::add(const std::string& path, const Group& group) {
  std::vector<const Group*> lineage;
  add(path, group, lineage);
}

void BatchEncoder::add(const std::string& path, const Group& group,
                       std::vector<const Group*>& lineage) {
  lineage.push_back(&group);
  layout_.clear();
  write_layout(path, lineage, ByteWriter(layout_));
  ByteWriter out(bytes_);
  const auto [layout, is_new] = layouts_.try_emplace(layout_, layouts_.size());
  out.count(layout->second);
  if (is_new) out.text(layout_);
  out.count(static_cast<std::uint64_t>(group.status));
  out.text(group.reason);
  out.texts(group.warnings);
  out.count(size_of_values(group));
  for (const Array& array : group.arrays) {
    out.numbers(array.values);
    for (const std::string& label : array.labels) out.text(label);
  }
  for (const Group& child : group.groups) add(child_path(path, child.name), child, lineage);
  lineage.pop_back();
}

void BatchEncoder::end_case() {
  ByteWriter(bytes_).count(end_of_case);
  ++cases_;
}

void BatchDecoder::read_case(std::vector<Part>& parts) {
  parts.clear();
  for (std::uint64_t layout = reader_.count(); layout != end_of_case; layout = reader_.count()) {
    if (layout >= layouts_.size()) layouts_.push_back(reader_.text());
    Part& part = parts.emplace_back();
    part.layout = layouts_.at(layout);
    part.path = ByteReader(part.layout).text();
    part.status = static_cast<Status>(reader_.count());
    part.reason = reader_.text();
    part.warnings = reader_.texts();
    part.values = reader_.text();
  }
}

Group decode_layout(std::string_view layout) {
  ByteReader in(layout);
  Group group;
  const std::string_view path = in.text();
  group.name = path.substr(path.rfind('/') + 1);
  group.type = in.text();
  for (std::uint64_t left = in.count(); left > 0; --left) {
    std::string name(in.text());
    const bool is_text = in.count() == 0;
    group.attributes.emplace_back(
        std::move(name), is_text ? Attribute(std::string(in.text())) : Attribute(in.numbers(1)[0]));
  }
  for (std::uint64_t left = in.count(); left > 0; --left) {
    Axis& axis = group.axes.emplace_back();
    for (std::string* text : {&axis.name, &axis.units, &axis.long_name}) *text = in.text();
    axis.labels = in.texts();
    axis.values = in.numbers(in.count());
  }
  for (std::uint64_t left = in.count(); left > 0; --left) {
    Array& array = group.arrays.emplace_back();
    for (std::string* text : {&array.name, &array.units, &array.long_name}) *text = in.text();
    array.axes = in.texts();
    if (in.count() != 0) array.labels.emplace_back();
  }
  if (in.at_end()) return group;
  for (Axis& axis : group.axes) {
    for (const char direction : in.text())
      axis.directions.push_back(static_cast<Direction>(direction));
  }
  for (Array& array : group.arrays) array.meaning = read_meaning(in);
  return group;
}

Group decode_group(const Part& part) {
  Group group = decode_layout(part.layout);
  group.status = part.status;
  group.reason = part.reason;
  group.warnings = part.warnings;
  ByteReader values(part.values);
  for (Array& array : group.arrays) {
    std::size_t size = 1;
    for (const std::string& axis : array.axes) size *= group.find_axis(axis)->size();
    if (array.labels.empty()) {
      array.values = values.numbers(size);
    } else {
      array.labels.resize(size);
      for (std::string& label : array.labels) label = values.text();
    }
  }
  return group;
}

std::string encode_tree(const Group& root) {
  BatchEncoder encoder;
  encoder.add("", root);
  encoder.end_case();
  return encoder.bytes();
}

Group decode_tree(std::string bytes) {
  BatchDecoder decoder(std::move(bytes));
  std::vector<Part> parts;
  decoder.read_case(parts);
  Group root = decode_group(parts.at(0));
  for (std::size_t i = 1; i < parts.size(); ++i) {
    // Groups come depth first, so a parent is the last group at each level above.
    Group* parent = &root;
    for (auto depth = std::ranges::count(parts[i].path, '/'); depth > 0; --depth) {
      parent = &parent->groups.at(parent->groups.size() - 1);
    }
    parent->groups.push_back(decode_group(parts[i]));
  }
  return root;
}

}  // namespace gensui

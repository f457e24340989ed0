#pragma once

// The results of consecutive cases as bytes. A case is a list of parts, one for each group, and a
// part is a layout (names, units, axes, attributes) and values. Cases nearly always share their
// layouts, so a batch holds each layout once.

#include <cstddef>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "gensui/results/group.hpp"
#include "gensui/study/store/bytes.hpp"

namespace gensui {

class BatchEncoder {
 public:
  /// Adds `group` and the groups in it to the current case.
  void add(const std::string& path, const Group& group);
  void end_case();

  [[nodiscard]] std::size_t cases() const { return cases_; }
  [[nodiscard]] const std::string& bytes() const { return bytes_; }

 private:
  void add(const std::string& path, const Group& group, std::vector<const Group*>& lineage);

  std::string bytes_;
  std::string layout_;
  std::unordered_map<std::string, std::size_t> layouts_;
  std::size_t cases_ = 0;
};

/// One group of one case. It points into the bytes of its batch.
struct Part {
  std::string_view path;
  std::string_view layout;
  Status status = Status::complete;
  std::string_view reason;
  std::vector<std::string> warnings;
  std::string_view values;  ///< for each array in turn, its numbers or its texts
};

class BatchDecoder {
 public:
  explicit BatchDecoder(std::string bytes) : bytes_(std::move(bytes)), reader_(bytes_) {}
  BatchDecoder(const BatchDecoder&) = delete;
  BatchDecoder& operator=(const BatchDecoder&) = delete;

  [[nodiscard]] bool at_end() const { return reader_.at_end(); }
  void read_case(std::vector<Part>& parts);

 private:
  std::string bytes_;
  ByteReader reader_;
  std::vector<std::string_view> layouts_;
};

/// A group with its attributes and every axis that its arrays use. The arrays have no values, and
/// one empty label if they are text.
Group decode_layout(std::string_view layout);
/// The same with its values.
Group decode_group(const Part& part);

/// A group and all under it, encoded as one case, and back.
std::string encode_tree(const Group& root);
Group decode_tree(std::string bytes);

}  // namespace gensui

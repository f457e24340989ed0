#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace gensui {

/// Messages from many cases. Those that differ only in their numbers count as one kind.
class Tally {
 public:
  /// Cases come in order.
  void add(std::string_view message, std::size_t case_number);
  /// The first message of each kind, with its case and how many more had one like it.
  [[nodiscard]] std::vector<std::string> lines() const;

 private:
  struct Kind {
    std::string message;
    std::size_t first_case;
    std::size_t last_case;
    std::size_t cases;
  };
  std::vector<Kind> kinds_;
  std::unordered_map<std::string, std::size_t> positions_;
  std::size_t uncounted_ = 0;
};

}  // namespace gensui

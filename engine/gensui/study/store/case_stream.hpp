#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "gensui/study/store/case_record.hpp"
#include "gensui/study/store/journal.hpp"

namespace gensui {

/// Gives the encoded stand-in for the case in `row`, which no journal holds.
using UnfinishedCase = std::function<std::string(std::size_t row)>;

/// Reads cases in order from one journal, or in turn from the journals of all shards. The row of
/// an IDA gives each of its runs as a case, and then a stand-in if it is unfinished.
class CaseStream {
 public:
  /// The journals' entries are in order. `places` is places_per_row() of their study.
  CaseStream(std::span<const JournalIndex> journals, std::size_t rows, std::uint64_t places,
             UnfinishedCase unfinished);

  [[nodiscard]] bool at_end() const { return row_ == rows_; }
  /// The parts of the next case, valid until the next call.
  const std::vector<Part>& next();

 private:
  struct Cursor {
    std::size_t entry = 0;
    std::unique_ptr<BatchDecoder> batch;
    bool ends_row = true;
  };
  std::span<const JournalIndex> journals_;
  std::size_t rows_;
  std::uint64_t places_;
  UnfinishedCase unfinished_;
  std::vector<Cursor> cursors_;
  std::unique_ptr<BatchDecoder> spent_;  // kept because parts_ points into it
  std::size_t row_ = 0;
  std::vector<Part> parts_;
};

}  // namespace gensui

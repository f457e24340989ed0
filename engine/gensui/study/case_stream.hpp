#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "gensui/study/case_record.hpp"
#include "gensui/study/journal.hpp"

namespace gensui {

/// Gives the encoded stand-in for the case in `row`, which no journal holds.
using UnfinishedCase = std::function<std::string(std::size_t row)>;

/// Reads cases in order from one journal, or in turn from the journals of all shards.
class CaseStream {
 public:
  /// The journals' entries are in order.
  CaseStream(std::span<const JournalIndex> journals, UnfinishedCase unfinished);

  /// The parts of the next case, valid until the next call.
  const std::vector<Part>& next();

 private:
  struct Cursor {
    std::size_t entry = 0;
    std::unique_ptr<BatchDecoder> batch;
  };
  std::span<const JournalIndex> journals_;
  UnfinishedCase unfinished_;
  std::vector<Cursor> cursors_;
  std::unique_ptr<BatchDecoder> spent_;
  std::size_t row_ = 0;
  std::vector<Part> parts_;
};

}  // namespace gensui

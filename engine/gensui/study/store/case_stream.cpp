#include "gensui/study/store/case_stream.hpp"

#include <cassert>
#include <utility>

namespace gensui {

CaseStream::CaseStream(std::span<const JournalIndex> journals, std::size_t rows,
                       std::uint64_t places, UnfinishedCase unfinished)
    : journals_(journals),
      rows_(rows),
      places_(places),
      unfinished_(std::move(unfinished)),
      cursors_(journals.size()) {}

const std::vector<Part>& CaseStream::next() {
  const JournalIndex& journal = journals_[row_ % journals_.size()];
  Cursor& cursor = cursors_[row_ % journals_.size()];
  if (!cursor.batch) {
    const bool is_saved =
        cursor.entry < journal.entries.size() &&
        journal.entries[cursor.entry].batch.first / places_ == row_ / journals_.size();
    cursor.ends_row = !is_saved || journal.entries[cursor.entry].batch.end() % places_ == 0;
    cursor.batch = std::make_unique<BatchDecoder>(
        is_saved ? journal.read(journal.entries[cursor.entry++]) : unfinished_(row_));
  }
  cursor.batch->read_case(parts_);
  assert(!parts_.empty() && parts_[0].path == "cases");
  const bool is_last = cursor.batch->at_end();
  if (is_last) spent_ = std::move(cursor.batch);
  if (places_ == 1 || (is_last && cursor.ends_row)) ++row_;
  return parts_;
}

}  // namespace gensui

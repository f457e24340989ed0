#include "gensui/study/case_stream.hpp"

namespace gensui {

CaseStream::CaseStream(std::span<const JournalIndex> journals, UnfinishedCase unfinished)
    : journals_(journals), unfinished_(std::move(unfinished)), cursors_(journals.size()) {}

const std::vector<Part>& CaseStream::next() {
  const JournalIndex& journal = journals_[row_ % journals_.size()];
  Cursor& cursor = cursors_[row_ % journals_.size()];
  if (!cursor.batch) {
    const bool is_saved = cursor.entry < journal.entries.size() &&
                          journal.entries[cursor.entry].batch.first == row_ / journals_.size();
    cursor.batch = std::make_unique<BatchDecoder>(
        is_saved ? journal.read(journal.entries[cursor.entry++]) : unfinished_(row_));
  }
  cursor.batch->read_case(parts_);
  if (cursor.batch->at_end()) spent_ = std::move(cursor.batch);
  ++row_;
  return parts_;
}

}  // namespace gensui

#pragma once

// A study's finished cases, saved as it goes. The file is only appended to, and each record has a
// checksum, so whatever a crash leaves is a valid journal with at most a broken end. The first
// record describes the study.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gensui/results/disk_file.hpp"
#include "gensui/results/group.hpp"

namespace gensui {

/// Every `count`-th case from `offset`. Neighbouring cases cost about the same, so shards do too.
struct Shard {
  std::size_t offset = 0;
  std::size_t count = 1;

  [[nodiscard]] std::size_t size(std::size_t cases) const {
    return (cases + count - 1 - offset) / count;
  }
  /// The index in the whole study of this shard's case `row`.
  [[nodiscard]] std::size_t index(std::size_t row) const { return row * count + offset; }
};

/// Consecutive cases, counted within one shard.
struct Batch {
  std::uint64_t first = 0;
  std::uint64_t count = 0;

  [[nodiscard]] std::uint64_t end() const { return first + count; }
};

/// In the journal of an IDA, each search has this many consecutive places for its runs. The record
/// with its last run takes all that are left, so a gap is always the rest of a search.
inline constexpr std::uint64_t places_of_a_search = std::uint64_t{1} << 16U;
/// That number, or 1 if the study that this describes is no IDA.
std::uint64_t places_per_row(const Group& description);

/// A record of the journal: a header with the checksum, then the encoded results of `batch`.
std::string make_record(const Batch& batch, std::string_view results);

/// Where the intact records of a journal lie.
struct JournalIndex {
  struct Entry {
    Batch batch;
    std::uint64_t position = 0;  ///< of the results, in the file
    std::uint64_t size = 0;
  };
  std::string path;
  Group description;
  std::vector<Entry> entries;
  std::uint64_t end = 0;  ///< of the last intact record

  /// Reads a journal that starts at `position`; nothing if it lacks an intact description.
  static std::optional<JournalIndex> scan(const DiskFile& file, std::uint64_t position,
                                          std::uint64_t size);
  /// Puts the entries in order, and gives the cases below `count` that none of them holds.
  std::vector<Batch> missing(std::uint64_t count);
  /// The encoded results of one entry.
  [[nodiscard]] std::string read(const Entry& entry) const;
};

/// A journal that is being written. One thread at a time.
class Journal {
 public:
  /// Starts the file afresh.
  Journal(const std::string& path, Group description);
  /// Continues after the intact records.
  explicit Journal(JournalIndex index);

  /// Takes the result of make_record.
  void append(std::string_view record);

  [[nodiscard]] JournalIndex& index() { return index_; }
  [[nodiscard]] const DiskFile& file() const { return file_; }

 private:
  DiskFile file_;
  JournalIndex index_;
};

}  // namespace gensui

#include "gensui/study/store/journal.hpp"

#include <algorithm>
#include <cassert>

#include "gensui/study/store/case_record.hpp"

namespace gensui {
namespace {

/// What stands before the results in a record.
struct Header {
  static constexpr std::size_t bytes = 4 * sizeof(std::uint64_t);

  Batch batch;
  std::uint64_t size = 0;
  std::uint64_t sum = 0;
};

Header read_header(std::string_view record) {
  ByteReader in(record);
  return {{in.count(), in.count()}, in.count(), in.count()};
}

std::uint64_t record_checksum(const Batch& batch, std::string_view results) {
  constexpr std::uint64_t version = 1;  // of the encoding; records of another fail the check
  return checksum(results,
                  splitmix64(splitmix64(version) + batch.first) + splitmix64(~batch.count));
}

}  // namespace

std::uint64_t places_per_row(const Group& description) {
  const Group* cases = description.find_group("cases");
  return cases != nullptr && cases->find_attribute("searches") != nullptr ? places_of_a_search : 1;
}

std::string make_record(const Batch& batch, std::string_view results) {
  std::string record;
  record.reserve(Header::bytes + results.size());
  ByteWriter out(record);
  for (const std::uint64_t word :
       {batch.first, batch.count, std::uint64_t{results.size()}, record_checksum(batch, results)}) {
    out.count(word);
  }
  return record.append(results);
}

std::optional<JournalIndex> JournalIndex::scan(const DiskFile& file, std::uint64_t position,
                                               std::uint64_t size) {
  const std::uint64_t limit = std::min(position + size, file.size());
  std::optional<JournalIndex> index;
  std::string bytes;
  while (position + Header::bytes <= limit) {
    bytes.resize(Header::bytes);
    position += file.read(position, bytes.data(), bytes.size());
    const Header header = read_header(bytes);
    if (header.size > limit - position) break;
    bytes.resize(header.size);
    file.read(position, bytes.data(), bytes.size());
    if (record_checksum(header.batch, bytes) != header.sum) break;
    if (index) {
      index->entries.push_back({header.batch, position, header.size});
    } else {
      index = {file.path(), decode_tree(bytes)};
    }
    position += header.size;
    index->end = position;
  }
  return index;
}

std::vector<Batch> JournalIndex::missing(std::uint64_t count) {
  std::ranges::sort(entries, {}, [](const Entry& entry) { return entry.batch.first; });
  std::vector<Batch> gaps;
  std::uint64_t next = 0;
  for (const Entry& entry : entries) {
    if (entry.batch.first < next) {
      throw StorageError("'" + path + "' holds a case twice: two runs have written to it");
    }
    if (entry.batch.first > next) gaps.push_back({next, entry.batch.first - next});
    next = entry.batch.end();
  }
  if (next < count) gaps.push_back({next, count - next});
  return gaps;
}

std::string JournalIndex::read(const Entry& entry) const {
  // Opened each time, since a merge may have more shards than a process may have open files.
  const DiskFile file(path, DiskFile::Access::read);
  std::string results(entry.size, '\0');
  std::string header(Header::bytes, '\0');
  file.read(entry.position - header.size(), header.data(), header.size());
  // Where there are no locks, a run on another machine can have written to the same journal.
  if (file.read(entry.position, results.data(), results.size()) != results.size() ||
      record_checksum(entry.batch, results) != read_header(header).sum) {
    throw StorageError("'" + path + "' changed while it was being read");
  }
  return results;
}

Journal::Journal(const std::string& path, Group description)
    : file_(path, DiskFile::Access::write), index_{path, std::move(description)} {
  if (file_.size() > 0) file_.resize(0);
  const std::string record = make_record({}, encode_tree(index_.description));
  file_.write(0, record);
  index_.end = record.size();
}

Journal::Journal(JournalIndex index)
    : file_(index.path, DiskFile::Access::write), index_(std::move(index)) {
  file_.resize(index_.end);
}

void Journal::append(std::string_view record) {
  const Header header = read_header(record);
  assert(record.size() == Header::bytes + header.size);
  file_.write(index_.end, record);
  index_.entries.push_back({header.batch, index_.end + Header::bytes, header.size});
  index_.end += record.size();
}

}  // namespace gensui

// `gensui merge`: one results file from the journals that the shards of a study hold.

#include <fmt/format.h>

#include <map>

#include "gensui/base/text.hpp"
#include "gensui/jobs/jobs.hpp"
#include "gensui/results/reader.hpp"
#include "gensui/run/description.hpp"
#include "gensui/run/destination.hpp"
#include "gensui/run/resources.hpp"
#include "gensui/study/study_writer.hpp"

namespace gensui {
namespace {

struct ShardFile {
  Shard shard;
  JournalIndex journal;
};

[[noreturn]] void refuse(const std::string& path, const std::string& cause,
                         const std::string& remedy) {
  throw InputError({}, fmt::format("'{}' {}", path, cause), remedy);
}

void require_finished(const ResultsReader& results, const std::string& path) {
  if (results.outline().status != Status::interrupted) return;
  refuse(path, "is not finished", "run that shard again with --resume");
}

ShardFile read_shard(const std::string& path) {
  const ResultsReader results(path);
  require_finished(results, path);
  const std::size_t number = count_in_cases(results.outline(), "shard");
  const std::size_t count = count_in_cases(results.outline(), "shards");
  if (number == 0 || number > count) {
    refuse(path, "is not a shard of a study", "give the files of `gensui run --shard I/N`");
  }
  const Shard shard{number - 1, count};
  const ResultsReader::ByteRange range = results.locate_bytes("cases/journal/records");
  std::optional<JournalIndex> journal =
      JournalIndex::scan(DiskFile(path, DiskFile::Access::read), range.position, range.size);
  if (!journal || !journal
                       ->missing(shard.size(count_in_cases(journal->description, "study_count")) *
                                 places_per_row(journal->description))
                       .empty()) {
    refuse(path, "is damaged: some of its cases fail their checksum",
           "copy it again, or run that shard again");
  }
  return {shard, std::move(*journal)};
}

void require_all(const std::map<std::size_t, JournalIndex>& found, std::size_t count) {
  constexpr std::size_t most_listed = 20;
  std::vector<std::string> absent;
  for (std::size_t offset = 0; offset < count && absent.size() < most_listed; ++offset) {
    if (!found.contains(offset)) absent.push_back(std::to_string(offset + 1));
  }
  if (absent.empty()) return;
  if (count - found.size() > absent.size()) absent.emplace_back("...");
  throw InputError({},
                   fmt::format("of {} shards, these are missing: {}", count, join(absent, ", ")),
                   "give the results of every shard");
}

/// In the order of the shards.
std::vector<JournalIndex> read_shards(const std::vector<std::string>& paths) {
  std::map<std::size_t, JournalIndex> found;
  Group description;
  std::size_t count = 0;
  for (const std::string& path : paths) {
    ShardFile file = read_shard(path);
    // One description is enough, and each may be large.
    Group own = std::exchange(file.journal.description, {});
    if (found.empty()) {
      description = std::move(own);
      count = file.shard.count;
    } else {
      std::string difference = difference_between(description, own);
      if (difference.empty() && file.shard.count != count) difference = "the number of shards";
      if (!difference.empty()) {
        refuse(path, fmt::format("differs from '{}' in {}", paths.front(), difference),
               "merge only the shards of one study");
      }
    }
    const auto [place, is_new] = found.try_emplace(file.shard.offset, std::move(file.journal));
    if (!is_new) {
      refuse(path, fmt::format("is shard {}, and so is '{}'", place->first + 1, place->second.path),
             "give each shard once");
    }
  }
  require_all(found, count);
  std::vector<JournalIndex> journals;
  journals.reserve(count);
  for (auto& [offset, journal] : found) journals.push_back(std::move(journal));
  std::erase_if(description.attributes, [](const auto& entry) { return entry.first == "shard"; });
  journals.front().description = std::move(description);
  return journals;
}

/// `--shard 1/1` writes the whole study, so merging it is copying it.
std::optional<RunOutcome> copy_if_whole(const std::string& path, const std::string& output) {
  const ResultsReader results(path);
  const Group& root = results.outline();
  if (root.find_group("cases") == nullptr || count_in_cases(root, "shards") != 0)
    return std::nullopt;
  require_finished(results, path);
  Destination destination(output);
  const DiskFile source(path, DiskFile::Access::read);
  std::string block(std::size_t{1} << 20U, '\0');
  for (std::uint64_t position = 0; position < source.size(); position += block.size()) {
    const std::size_t count = source.read(position, block.data(), block.size());
    destination.file().write(position, {block.data(), count});
  }
  destination.file().synchronise();
  return outcome_of(root, destination.commit(root.status));
}

}  // namespace

RunOutcome merge_shards(const std::vector<std::string>& shards, const std::string& output) {
  if (shards.empty()) throw InputError({}, "there is nothing to merge", "name the shards' files");
  guard_output(output, OutputKind::results, shards);
  if (shards.size() == 1) {
    if (std::optional<RunOutcome> outcome = copy_if_whole(shards.front(), output)) return *outcome;
  }
  const std::vector<JournalIndex> journals = read_shards(shards);
  double bytes = 0;
  for (const JournalIndex& journal : journals) {
    for (const JournalIndex::Entry& entry : journal.entries)
      bytes += static_cast<double>(entry.size);
  }
  Destination destination(output);
  require_space(output, bytes);
  ResultsWriter writer(destination.file());
  RunOutcome outcome = write_study(journals.front().description, journals, {}, {}, {}, writer);
  destination.finish(writer, outcome);
  return outcome;
}

}  // namespace gensui

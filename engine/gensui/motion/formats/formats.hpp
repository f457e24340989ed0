#pragma once

// The readers of record files. Each says what a file states and converts nothing.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "gensui/motion/formats/record_text.hpp"

namespace gensui {

/// One time series of a file.
struct Channel {
  std::string label;                 ///< as the file names it; may be empty
  std::vector<std::string> aliases;  ///< other names that select it
  std::string quantity;              ///< what it is, if the file says it is no acceleration
  std::string unit;                  ///< empty if not stated
  double dt = 0;                     ///< 0 if not stated
  std::vector<double> times;         ///< rising; empty unless each sample has its own
  std::vector<double> values;
  std::optional<double> stated_peak;
  Location where;  ///< the header line that describes it
  std::vector<std::string> warnings;
  std::string unknown_unit;  ///< one that the file states but that cannot be converted
};

struct RecordFile {
  std::string format;
  std::string title;  ///< event and station
  bool is_synthetic = false;
  std::vector<Channel> channels;
};

/// How plain text with several numbers a line and no time column is to be read.
enum class Layout : std::uint8_t { automatic, columns, rows };

struct PlainOptions {
  Layout layout = Layout::automatic;
  bool counts_are_seconds =
      false;  ///< an unnamed first column 0, 1, 2, … is time, not a row number
};

// Each gives nothing if the text is not in its format, and throws if it is but is damaged.
std::optional<RecordFile> read_peer(const RecordText& text);
std::optional<RecordFile> read_knet(const RecordText& text);
std::optional<RecordFile> read_jma(const RecordText& text);
std::optional<RecordFile> read_csmip(const RecordText& text);
std::optional<RecordFile> read_cosmos(const RecordText& text);
std::optional<RecordFile> read_smc(const RecordText& text);
std::optional<RecordFile> read_esm(const RecordText& text);

RecordFile read_plain(const RecordText& text, const PlainOptions& options);

inline constexpr const char* uncorrected_warning =
    "the record is uncorrected, so its velocity and displacement may drift; use the agency's "
    "corrected file, or ask for `baseline` or `band_pass`";

}  // namespace gensui

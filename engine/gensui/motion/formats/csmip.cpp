// CSMIP Volume 2. Each channel has 25 lines of text, 100 integers, 100 reals, and then
// acceleration, velocity and displacement, each under a line that gives its count, step and unit.

#include <cmath>

#include "gensui/motion/formats/fields.hpp"
#include "gensui/motion/formats/formats.hpp"

namespace gensui {
namespace {

constexpr std::size_t header_lines = 60;  // 45 by the format, and room for additions
constexpr std::size_t usual_width = 10;

std::optional<std::size_t> next_channel(const RecordText& text, std::size_t from,
                                        std::size_t reach) {
  for (std::size_t i = from; i < text.size() && i - from < reach; ++i) {
    if (text.key(i).starts_with("corrected accelerogram")) return i;
  }
  return std::nullopt;
}

/// The eighth line is "Chan  1:  90 Deg", and may go on with the sensor's location.
void name_channel(const RecordText& text, std::size_t start, Channel& channel) {
  const std::string_view line = text.line(start + 7);
  const std::string label = squeezed(line.substr(0, line.find("Location")));
  const std::size_t colon = label.find(':');
  channel.label = label;
  if (colon == std::string::npos) return;
  const std::string direction = squeezed(label.substr(colon + 1));
  channel.aliases = {label.substr(0, colon), direction, direction.substr(0, direction.find(' '))};
  if (const auto number = number_after(text.key(start + 7), "chan"); number && *number < 1e6) {
    channel.aliases.push_back(std::to_string(std::lround(*number)));
  }
}

/// The text gives the step to three decimals; real 61, six lines above the data, may give more.
double precise_step(const RecordText& text, std::size_t data_at, double stated) {
  std::vector<double> reals;
  append_numbers(text.line(data_at - 6), usual_width, reals);
  const bool agrees = reals.size() == 8 && reals[4] > 0 && std::abs(reals[4] - stated) < 5.1e-4;
  return agrees ? reals[4] : stated;
}

Channel read_channel(const RecordText& text, std::size_t& next) {
  const std::size_t start = next;
  const auto data_at = text.find({"points of", "data equally spaced"}, start, header_lines);
  if (!data_at) text.reject(start, "the record is truncated: this channel has no data");
  const std::string data = text.key(*data_at);

  Channel channel;
  name_channel(text, start, channel);
  channel.quantity = other_quantity(data);
  channel.unit =
      leading_unit(text_after(data, "units").value_or(text_after(data, "in").value_or("")));
  channel.dt = precise_step(text, *data_at,
                            text.positive(number_after(data, "spaced at"), *data_at, "time step"));
  const auto peak_at = text.find({"peak acceleration"}, start, *data_at - start);
  channel.where = text.where(peak_at.value_or(*data_at));
  if (peak_at) channel.stated_peak = number_after(text.key(*peak_at), "peak acceleration");

  std::string_view rest = data;
  const std::size_t count = text.count(take_number(rest), *data_at);
  const std::size_t width = field_width(data);
  next = *data_at + 1;
  channel.values = text.samples(next, count, width > 0 ? width : usual_width, channel.warnings);
  return channel;
}

void refuse_other_volumes(const RecordText& text) {
  if (!text.find({"chan", ":"}) || !text.find({"instr period"})) return;
  const char* const remedy = "use the corrected accelerogram (.V2) of the same record";
  if (const auto at = text.find({"response", "spectra"})) {
    text.reject(*at, "this is a CSMIP Volume 3 file: spectra, not acceleration", remedy);
  }
  if (text.key(0).starts_with("uncorrected accelerogram")) {
    text.reject(0, "this is a CSMIP Volume 1 file: raw, uncorrected data", remedy);
  }
}

}  // namespace

std::optional<RecordFile> read_csmip(const RecordText& text) {
  refuse_other_volumes(text);
  auto start = next_channel(text, 0, RecordText::header_reach);
  if (!start || !text.find({"chan"}, *start)) return std::nullopt;
  RecordFile file{"CSMIP V2"};
  file.title = squeezed(text.line(*start + 2).substr(0, 40)) + ", " +
               squeezed(text.line(*start + 6).substr(0, 40));
  while (start) {
    std::size_t next = *start;
    file.channels.push_back(read_channel(text, next));
    start = next_channel(text, next, text.size());
  }
  return file;
}

}  // namespace gensui

#include "gensui/motion/library.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <fnmatch.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <set>

#include "gensui/base/input_files.hpp"
#include "gensui/base/limits.hpp"
#include "gensui/base/numbers.hpp"
#include "gensui/motion/generators.hpp"
#include "gensui/motion/measures.hpp"
#include "gensui/motion/processing.hpp"
#include "gensui/motion/record_file.hpp"
#include "gensui/motion/scaling.hpp"
#include "gensui/motion/spectrum.hpp"
#include "gensui/motion/synthesis.hpp"

namespace gensui {
namespace {

using namespace shape;

constexpr double usual_ratio = 0.05;
constexpr double largest_credible_g = 5;  // about the strongest ever recorded

std::vector<Key> joined(std::vector<Key> keys, const std::vector<Key>& more) {
  keys.insert(keys.end(), more.begin(), more.end());
  return keys;
}

/// The keys of a signal that is typed or read from a file.
std::vector<Key> source_keys(const char* file, const char* unit) {
  const ShapeRef column = integer(1, limits::columns);
  const ShapeRef columns = either({column, list_of(column),
                                   record({required("from", column, "The first column."),
                                           required("to", column, "The last column.")})});
  return {
      optional("file", text(), file),
      optional("values", list_of(number(), 2), "The samples, in place of a file."),
      optional("dt", positive(dimension::time), "The time step in s, unless the file states it."),
      optional("unit", text(), unit),
      optional("component", text(), "Which one of the file: a name, or a number from 1."),
      optional("skip_lines", integer(0), "Lines at the top of the file to pass over."),
      optional("layout", choice({"columns", "rows"}),
               "For plain text: a component in each column, or one signal along the rows."),
      optional("lines",
               record({optional("from", integer(1), "The first line to read, counted from 1."),
                       optional("to", integer(1), "The last line to read.")}),
               "The lines that hold the samples; the rest of the file is not read."),
      optional("columns", columns,
               "For plain text: the columns that hold samples, counted from 1."),
      optional("time_column", integer(0, limits::columns),
               "For plain text: the column of times, counted from 1, or 0 for none."),
      optional("width", integer(1, 1000), "For plain text: the characters in each fixed field."),
      optional("multiplier", positive(), "What turns the file's numbers into its `unit`.")};
}

std::size_t whole_number(const Settings& map, std::string_view key) {
  return map.has(key) ? static_cast<std::size_t>(map[key].integer()) : 0;
}

std::vector<std::size_t> named_columns(const Settings& columns) {
  std::vector<std::size_t> numbers;
  if (columns.is_map()) {
    for (std::size_t i = whole_number(columns, "from"); i <= whole_number(columns, "to"); ++i) {
      numbers.push_back(i);
    }
    if (numbers.empty()) columns.reject("`to` is before `from`", "give the first column first");
    return numbers;
  }
  for (const Settings& column : columns.is_list() ? columns.items() : std::vector{columns}) {
    numbers.push_back(static_cast<std::size_t>(column.integer()));
  }
  return numbers;
}

ReadOptions read_options(const Settings& entry) {
  ReadOptions options;
  options.asked_at = entry["file"].where();
  if (entry.has("unit")) options.unit = entry["unit"].text();
  if (entry.has("component")) options.component = entry["component"].text();
  options.dt = entry.number_or("dt", 0);
  options.skip_lines = whole_number(entry, "skip_lines");
  if (entry.has("layout")) {
    options.layout = entry["layout"].text() == "rows" ? Layout::rows : Layout::columns;
  }
  if (entry.has("lines")) {
    options.first_line = whole_number(entry["lines"], "from");
    options.last_line = whole_number(entry["lines"], "to");
  }
  if (entry.has("columns")) options.columns = named_columns(entry["columns"]);
  if (entry.has("time_column")) options.time_column = whole_number(entry, "time_column");
  options.width = whole_number(entry, "width");
  options.multiplier = entry.number_or("multiplier", 0);
  check_options(options);
  return options;
}

bool is_from_file(const Settings& entry) {
  return entry.exactly_one_of({"file", "values"}) == "file";
}

/// With no `unit`, the values are taken as they stand.
Signal typed_signal(const Settings& entry, UnitFactor unit_factor) {
  Mistakes mistakes;
  for (const char* key : {"component", "skip_lines", "layout", "lines", "columns", "time_column",
                          "width", "multiplier"}) {
    if (!entry.has(key)) continue;
    mistakes.attempt([&] {
      entry[key].reject_key(fmt::format("`{}` has no effect on `values`", key), "remove it");
    });
  }
  if (!entry.has("dt")) {
    mistakes.attempt([&] { entry.reject("`values` have no time step", "give `dt` in seconds"); });
  }
  mistakes.throw_if_any();
  Signal signal{entry["dt"].number(), entry["values"].numbers()};
  if (entry.has("unit")) {
    const double factor = unit_factor(entry["unit"].text(), entry.units(), entry["unit"].where());
    for (double& value : signal.values) value *= factor;
  }
  return signal;
}

/// Only overflow is refused here. A huge finite scale fails its own case, not the whole study.
void require_finite(double scaled_peak, const Settings& scale) {
  if (!std::isfinite(scaled_peak)) scale.reject("the scaled signal overflows", "check the scale");
}

void require_physical(const Signal& signal, const Settings& blamed) {
  if (is_physical(signal)) return;
  blamed.reject("the signal or its time step is beyond any physical size", "check the numbers");
}

Record make_record(const Settings& entry, const Signal* phase) {
  Record record;
  if (entry.has("type")) {
    record =
        std::ranges::find(generators(), entry.type(), &Generator::type)->generate(entry, phase);
  } else if (is_from_file(entry)) {
    record = read_acceleration(entry["file"].file(), read_options(entry), entry.units());
  } else {
    record.acceleration = typed_signal(entry, acceleration_factor);
    // Samples come in g or gal more often than in the scenario's own units.
    if (!entry.has("unit")) {
      entry.reject("'values' have no unit",
                   fmt::format("give 'unit': g, gal or {}, for instance",
                               entry.units().label(dimension::acceleration)));
    }
    record.origin = "values in the scenario";
  }
  require_physical(record.acceleration, entry);
  process(record.acceleration, entry);
  record.measures = measure(record.acceleration, entry.units().gravity);
  if (record.fit) assess_fit(record);
  return record;
}

/// The motion that the key `phase` of `entry` names.
Settings phase_source(const Settings& entry, const Settings& motions) {
  const Settings source = entry_named(motions, entry["phase"], "motion");
  if (source.has("phase")) {
    entry["phase"].reject(fmt::format("'{}' takes its own phase from another motion", source.key()),
                          "name a record; leave out `phase` for a random one");
  }
  return source;
}

/// A parameter, or a number typed with its unit, is unlikely to be in the wrong unit by mistake.
bool is_deliberate(const Settings& level) {
  return level.value().parameter_mask != 0 || level.value().unit.has_value();
}

/// Whether the record, before any scaling, is of a credible size or of one that was asked for.
bool has_intended_size(const Settings& entry, const Record& record) {
  if (record.measures.pga * entry.units().metres <= largest_credible_g * standard_gravity)
    return true;
  return (entry.has("amplitude") && is_deliberate(entry["amplitude"])) ||
         (entry.has("target") && entry["target"].value().parameter_mask != 0);
}

/// Gravity in m, cm, mm, in or ft: a factor that converts a record in g a second time.
bool is_gravity_factor(double factor) {
  constexpr std::array lengths{1.0, 0.01, 0.001, 0.0254, 0.3048};
  return std::ranges::any_of(lengths, [&](double metres) {
    return std::abs(std::abs(factor) * metres / standard_gravity - 1) < 0.001;
  });
}

std::string cache_key(const Settings& entry) {
  return entry.key() + '\0' + entry.fingerprint("scale") + '\0';
}

// Suites: a `file` that is a glob names one motion for each match.

namespace fs = std::filesystem;

bool has_wildcard(std::string_view text) { return text.find_first_of("*?[") != std::string::npos; }

/// The files that match, as the scenario would name them, in the order of their bytes.
std::vector<fs::path> matching_files(const std::string& pattern, const InputFiles& files) {
  std::vector<fs::path> found{fs::path()};
  std::error_code error;
  for (const fs::path& part : fs::path(pattern)) {
    std::vector<fs::path> longer;
    for (const fs::path& folder : found) {
      if (!has_wildcard(part.native())) {
        longer.push_back(folder / part);
        continue;
      }
      fs::directory_iterator entry(files.resolve(folder.empty() ? "." : folder.string()), error);
      for (; !error && entry != fs::directory_iterator(); entry.increment(error)) {
        const fs::path name = entry->path().filename();
        if (fnmatch(part.c_str(), name.c_str(), FNM_PERIOD) == 0) longer.push_back(folder / name);
      }
    }
    found = std::move(longer);
  }
  std::erase_if(found, [&](const fs::path& path) {
    return !fs::is_regular_file(files.resolve(path.string()), error);
  });
  std::ranges::sort(found);
  return found;
}

/// The files' stems; where those clash, their names, and then their paths.
std::vector<std::string> distinct_names(const std::vector<fs::path>& paths) {
  std::vector<std::string> names;
  for (int detail = 0; detail < 3; ++detail) {
    names.clear();
    for (const fs::path& path : paths) {
      std::string name = (detail == 0   ? path.stem()
                          : detail == 1 ? path.filename()
                                        : path)
                             .string();
      name.erase(0, detail == 2 ? name.find_first_not_of("./") : 0);
      std::ranges::replace(name, '/', '_');
      names.push_back(std::move(name));
    }
    if (std::set(names.begin(), names.end()).size() == names.size()) break;
  }
  return names;
}

/// A file whose own name has brackets in it is no glob.
bool is_glob(const Value* file, const InputFiles& files) {
  std::error_code error;
  return file != nullptr && file->kind == Value::Kind::text && has_wildcard(file->text) &&
         !fs::exists(files.resolve(file->text), error);
}

}  // namespace

ShapeRef motion_shape() {
  const std::vector<Key> common = joined({scale_key()}, processing_keys());
  std::vector<Key> variants;
  for (const Generator& generator : generators()) {
    variants.push_back(
        optional(generator.type, record(joined(generator.keys, common)), generator.description));
  }
  const std::vector<Key> source =
      source_keys("A record file in any known format; a glob names a suite.",
                  "g, gal, m/s2, cm/s2, mm/s2 or in/s2, unless the file states it.");
  return either({tagged(std::move(variants)), record(joined(source, common))});
}

MotionLibrary::KeptRecord MotionLibrary::record_of(const Settings& entry, const Settings& motions) {
  std::string key = cache_key(entry);
  std::shared_ptr<const Record> phase_record;
  if (entry.has("phase")) {
    const Settings source = phase_source(entry, motions);
    phase_record = records_.get(cache_key(source), [&] { return make_record(source, nullptr); });
    key += cache_key(source);
  }
  const Signal* const phase = phase_record ? &phase_record->acceleration : nullptr;
  return {records_.get(key, [&] { return make_record(entry, phase); }), key};
}

double MotionLibrary::level(const Settings& scale, const KeptRecord& kept, double first_period) {
  const std::string_view kind = level_kind(scale);
  const Record& record = *kept.record;
  if (kind == "pga") return record.measures.pga;
  if (kind == "pgv") return record.measures.pgv;
  const std::vector<double> periods = scale_periods(scale, first_period);
  const std::array damping{scale.number_or("ratio", usual_ratio)};
  check_periods(periods_key(scale), periods, record.acceleration);
  const std::string key =
      fmt::format("{}{} {} {}", kept.key, kind, damping[0], fmt::join(periods, " "));
  return *ordinates_.get(key, [&] {
    const Spectrum spectrum = response_spectrum(record.acceleration, periods, damping);
    double mean = 1;
    for (std::size_t i = 0; i < periods.size(); ++i) {
      const double omega = two_pi / periods[i];
      const double ordinate = kind == "sa" ? spectrum.absolute_acceleration[i]
                                           : omega * omega * spectrum.displacement[i];
      mean *= std::pow(ordinate, 1 / static_cast<double>(periods.size()));
    }
    return mean;
  });
}

void MotionLibrary::scale_to_level(const Settings& entry, const Settings& motions,
                                   const FirstPeriod& first_period, Motion& motion) {
  const Settings scale = entry["scale"];
  const std::string_view kind = level_kind(scale);
  if (needs_first_period(scale)) {
    if (!first_period) return;
    motion.first_period = first_period(scale);
  }
  double unscaled = level(scale, record_of(entry, motions), motion.first_period);
  if (scale.has("pair")) {
    const KeptRecord other = record_of(paired_motion(entry, motions), motions);
    unscaled = std::sqrt(unscaled * level(scale, other, motion.first_period));
  }
  if (unscaled == 0) {
    scale.reject(fmt::format("the record's {} is zero, so no factor reaches this", kind),
                 "check the record and its component");
  }
  motion.scale = scale[kind].number() / unscaled;
  motion.is_scaled_by_pgv = kind == "pgv";
  motion.is_size_intended = motion.is_size_intended && is_deliberate(scale[kind]);
}

Motion MotionLibrary::get(const Settings& entry, const Settings& motions,
                          const FirstPeriod& first_period) {
  Motion motion{entry.key(), record_of(entry, motions).record};
  motion.is_size_intended = has_intended_size(entry, *motion.record);
  if (!entry.has("scale")) return motion;

  const Settings scale = entry["scale"];
  if (scale.is_map()) {
    scale_to_level(entry, motions, first_period, motion);
  } else {
    motion.scale = scale.number();
    motion.is_size_intended =
        motion.is_size_intended && (is_deliberate(scale) || !is_gravity_factor(motion.scale));
  }
  require_finite(motion.scale * motion.record->measures.pga, scale);
  return motion;
}

ShapeRef force_history_shape() {
  return record(joined(source_keys("Plain text or CSV: one column, or time and force.",
                                   "The unit of force; by default the file's, or the scenario's."),
                       {optional("scale", number(), "A factor on the force.", "1")}));
}

Signal read_force_history(const Settings& settings) {
  Signal signal = is_from_file(settings) ? read_force(settings["file"].file(),
                                                      read_options(settings), settings.units())
                                         : typed_signal(settings, force_factor);
  const double scale = settings["scale"].number();
  require_physical(signal, settings);
  require_finite(scale * peak_of(signal.values), settings["scale"]);
  for (double& value : signal.values) value *= scale;
  return signal;
}

std::vector<std::string> motion_warnings(const Motion& motion, const Units& units) {
  const Measures& measures = motion.record->measures;
  std::vector<std::string> warnings = motion.record->warnings;
  const double peak_g = std::abs(motion.scale) * measures.pga * units.metres / standard_gravity;
  if (peak_g > largest_credible_g && !motion.is_size_intended) {
    warnings.push_back(
        fmt::format("the PGA is {:.3g} g, beyond any recorded earthquake; check the "
                    "unit and the scale",
                    peak_g));
  }
  if (motion.is_scaled_by_pgv && !motion.record->is_synthetic && drifts(measures)) {
    warnings.push_back(fmt::format(
        "the velocity ends at {:.0f} % of its peak, so drift distorts the PGV that sets the scale; "
        "ask for `baseline` or `band_pass`",
        100 * std::abs(measures.final_velocity) / measures.pgv));
  }
  return warnings;
}

std::vector<Suite> expand_suites(Value& motions, const InputFiles& files) {
  std::vector<Suite> suites;
  if (motions.kind != Value::Kind::map) return suites;
  std::set<std::string> taken;
  for (const Value& entry : motions.items) taken.insert(entry.key);
  std::vector<Value> entries;
  for (const Value& entry : motions.items) {
    const Value* const file = entry.find("file");
    if (!is_glob(file, files)) {
      entries.push_back(entry);
      continue;
    }
    const std::vector<fs::path> paths = matching_files(file->text, files);
    if (paths.empty()) {
      throw InputError(file->where, fmt::format("no file matches {}", files.resolve(file->text)),
                       "paths start from the scenario's folder, and letter case counts");
    }
    const std::vector<std::string> names = distinct_names(paths);
    Suite& suite = suites.emplace_back(Suite{entry.key, {}});
    for (std::size_t i = 0; i < paths.size(); ++i) {
      Value& member = entries.emplace_back(entry);
      member.key = entry.key + "." + names[i];
      member.find("file")->text = paths[i].string();
      if (!taken.insert(member.key).second) {
        throw InputError(file->where, fmt::format("two motions would be named '{}'", member.key),
                         "rename the suite or the file");
      }
      suite.motions.push_back(member.key);
    }
  }
  motions.items = std::move(entries);
  return suites;
}

}  // namespace gensui

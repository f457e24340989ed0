#include "gensui/observe/peaks.hpp"

#include <algorithm>
#include <cmath>

#include "gensui/base/numbers.hpp"
#include "gensui/observe/model_results.hpp"

namespace gensui {

double peak_deformation(const ChannelTrack& track) {
  return std::max(track.most_deformation, -track.least_deformation);
}

double ductility(const LawProperties& law, const ChannelTrack& track) {
  const auto over = [](double deformation, double yield) {
    return yield > 0 ? deformation / yield : not_a_number;
  };
  return std::fmax(over(track.most_deformation, law.yield_deformation[0]),
                   over(-track.least_deformation, law.yield_deformation[1]));
}

double dissipated_energy(const ChannelTrack& track) {
  const double energy = track.work - track.stored_energy;
  const bool is_rounding = std::abs(energy) <= 1e-10 * track.force * peak_deformation(track);
  return is_rounding ? 0 : energy;
}

double cumulative_plastic_ratio(const Model& model, int channel, const ChannelTrack& track) {
  const SparseMatrix& k = model.channel_stiffness;
  for (int i = k.row_start[channel]; i < k.row_start[channel + 1]; ++i) {
    if (k.column[i] != channel && k.value[i] != 0) return not_a_number;
  }
  const LawProperties& law = model.channels[channel].law;
  const double yield_work = 0.5 * (law.yield_force[0] * law.yield_deformation[0] +
                                   law.yield_force[1] * law.yield_deformation[1]);
  return yield_work > 0 ? dissipated_energy(track) / yield_work : not_a_number;
}

EnergyBalance balance_energy(const Model& model, const Peaks& peaks) {
  EnergyBalance energy;
  energy.kinetic = kinetic_energy(model, peaks.final_velocity);
  energy.strain = member_energy(model, peaks.final_displacement) - peaks.rest_energy;
  for (std::size_t c = 0; c < peaks.channels.size(); ++c) {
    const ChannelTrack& track = peaks.channels[c];
    if (model.channels[c].is_device) {
      energy.devices += track.work;
    } else if (model.channels[c].law.traits.is_geometric) {
      energy.strain += track.work;
    } else {
      energy.strain += track.stored_energy;
      energy.hysteretic += dissipated_energy(track);
    }
  }
  // The last term keeps a structure that only stands under gravity from being judged on rounding.
  energy.supplied =
      std::abs(peaks.initial_energy) + peaks.peak_input_energy + 1e-6 * std::abs(peaks.rest_energy);
  const double held =
      energy.kinetic + energy.strain + energy.hysteretic + peaks.damping_energy + energy.devices;
  if (energy.supplied != 0) {
    energy.error = std::abs(peaks.initial_energy + peaks.input_energy - held) / energy.supplied;
  }
  return energy;
}

Vector widest_drift_ratios(const Model& model, const Peaks& peaks) {
  const Over over = widest_drifts(model);
  return over_heights(storeys_over(over, model),
                      over == Over::storey ? peaks.drift : peaks.drift_by_line);
}

}  // namespace gensui

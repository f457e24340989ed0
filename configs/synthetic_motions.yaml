# yaml-language-server: $schema=gensui.schema.json
#
# The three synthetic motions in inputs/. They differ only in the seed of their random phase.
# `scripts/make_inputs.py` runs this scenario and saves them as CSV.
title: Synthetic motions for the very rare event of Notification 1461
units: {force: kN, length: m}

motions:
  synthetic_a: &wave
    type: synthetic
    target: {type: notification_1461, level: very_rare}  # at engineering bedrock
    duration: 40
    dt: 0.01
    envelope: {rise: 4, decay_from: 18, end_level: 0.05}
    seed: 1
  synthetic_b: {<<: *wave, seed: 2}
  synthetic_c: {<<: *wave, seed: 3}

# The quality of each fit is stored with the motion, as /motions/NAME/fit_*.
analyses:
  spectrum_a: &spectrum
    type: response_spectrum
    motion: synthetic_a
    periods: {from: 0.05, to: 10, count: 200, spacing: log}
    ratios: [0.02, 0.05]
  spectrum_b: {<<: *spectrum, motion: synthetic_b}
  spectrum_c: {<<: *spectrum, motion: synthetic_c}

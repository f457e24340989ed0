# yaml-language-server: $schema=gensui.schema.json
#
# The collapse capacity of one building under several damping rules.
#   gensui compare collapse.yaml --report
title: Collapse capacity under four damping rules
units: {force: kN, length: m}

parameters: {sa: 0.5 g, seed: 1, h: 3%}

structure:
  type: building
  p_delta: true
  storeys:
    - height: 4.0
      weight: 5000
      spring:
        type: imk_peak_oriented
        stiffness: 3.0e5
        yield_force: 5000
        cap_ratio: 1.1
        plastic_deformation: 0.06
        post_cap_deformation: 0.3
        energy_capacity: 2
      repeat: 3

damping: rayleigh_tangent  # the rule that `gensui run` takes
damping_rules:
  initial_stiffness: {type: stiffness_proportional, ratio: $h}
  rayleigh: {type: rayleigh, modes: [1, 3], ratio: $h}
  rayleigh_tangent: {type: rayleigh, modes: [1, 3], ratio: $h, stiffness: tangent}
  modal: {type: modal, ratio: $h}

motions:
  # Synthetic motions share one spectrum, so they scatter less than real records do.
  wave:
    type: synthetic
    target: {type: notification_1461, level: very_rare}
    duration: 20
    dt: 0.01
    envelope: {rise: 2, decay_from: 10, end_level: 0.05}
    seed: $seed
    scale: {psa: $sa, period: first}

analyses:
  quake: {type: time_history, motion: wave, dt: 0.01, duration: 50, stop_at_drift_ratio: 10%}

study:
  grid:
    seed: {from: 1, to: 8, count: 8}
  ida: {intensity: sa, step: 0.25 g, to: 5 g, precision: 2%}
  fragility:
    thresholds:
      drift: {result: peak_drift_ratio, value: 2%}

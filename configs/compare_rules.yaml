# yaml-language-server: $schema=gensui.schema.json
#
# One building and one nominal ratio under several damping rules.
#   gensui compare compare_rules.yaml
#   gensui compare compare_rules.yaml --set h=5%
# Without damping_rules, `gensui compare` takes the usual rules at the scenario's ratio.
title: Twelve storeys under five damping rules
units: {force: kN, length: m}

parameters: {h: 3%}

structure:
  type: building
  storeys:
    - height: 4.0
      weight: 6000
      spring: {type: bilinear, stiffness: 9.0e5, yield_force: 14000, post_yield_ratio: 0.05}
      repeat: 4
    - height: 4.0
      weight: 6000
      spring: {type: bilinear, stiffness: 7.0e5, yield_force: 11500, post_yield_ratio: 0.05}
      repeat: 4
    - height: 4.0
      weight: 6000
      spring: {type: bilinear, stiffness: 4.5e5, yield_force: 7500, post_yield_ratio: 0.05}
      repeat: 4

damping: rayleigh  # the rule that `gensui run` takes
damping_rules:
  initial_stiffness: {type: stiffness_proportional, ratio: $h}
  tangent_stiffness: {type: stiffness_proportional, ratio: $h, stiffness: tangent}
  rayleigh: {type: rayleigh, modes: [1, 3], ratio: $h}
  modal: {type: modal, ratio: $h}
  wide_band: {type: wide_band, frequencies: [0.3, 12], ratio: $h}

motions:
  design: {file: ../inputs/synthetic_a.csv}  # synthetic

analyses:
  quake: {type: time_history, motion: design, dt: 0.005, output: peaks}

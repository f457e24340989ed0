# yaml-language-server: $schema=gensui.schema.json
#
# Where should a fixed amount of viscous damping go, so that the worst storey drifts least?
#   gensui run damper_placement.yaml
# Beside the results comes a scenario of the optimum, ready to run.
title: Placing dampers in a six-storey building
units: {force: kN, length: m}

# The damper coefficient of each storey, in kN s/m. The search replaces these values.
parameters: {c1: 0, c2: 0, c3: 0, c4: 0, c5: 0, c6: 0, motion: waves.synthetic_a}

structure:
  type: building
  storeys:
    - height: 5.0
      weight: 5000
      spring: {type: bilinear, stiffness: 7.0e5, yield_force: 9000, post_yield_ratio: 0.05}
      devices: [{type: viscous, coefficient: $c1}]
    - height: 4.0
      weight: 5000
      spring: {type: bilinear, stiffness: 6.6e5, yield_force: 8500, post_yield_ratio: 0.05}
      devices: [{type: viscous, coefficient: $c2}]
    - height: 4.0
      weight: 5000
      spring: {type: bilinear, stiffness: 6.0e5, yield_force: 7700, post_yield_ratio: 0.05}
      devices: [{type: viscous, coefficient: $c3}]
    - height: 4.0
      weight: 5000
      spring: {type: bilinear, stiffness: 5.2e5, yield_force: 6700, post_yield_ratio: 0.05}
      devices: [{type: viscous, coefficient: $c4}]
    - height: 4.0
      weight: 5000
      spring: {type: bilinear, stiffness: 4.2e5, yield_force: 5400, post_yield_ratio: 0.05}
      devices: [{type: viscous, coefficient: $c5}]
    - height: 4.0
      weight: 5000
      spring: {type: bilinear, stiffness: 2.8e5, yield_force: 3600, post_yield_ratio: 0.05}
      devices: [{type: viscous, coefficient: $c6}]

damping: {type: rayleigh, modes: [1, 3], ratio: 2%}

motions:
  waves: {file: "../inputs/synthetic_[abc].csv"}  # synthetic

analyses:
  quake: {type: time_history, motion: $motion, dt: 0.01}

# Every design is run under these cases.
study:
  grid: {motion: waves}

optimise:
  parameters:
    c1: {least: 0, most: 20000}
    c2: {least: 0, most: 20000}
    c3: {least: 0, most: 20000}
    c4: {least: 0, most: 20000}
    c5: {least: 0, most: 20000}
    c6: {least: 0, most: 20000}
  budget: {total: 24000}  # the optimum is judged against 4000 in every storey
  minimise: {analysis: quake, result: peak_drift_ratio, over_cases: mean}

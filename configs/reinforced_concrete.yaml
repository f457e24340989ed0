# yaml-language-server: $schema=gensui.schema.json
#
# Takeda storeys under three motions at two levels, with a pass/fail table.
#   gensui run reinforced_concrete.yaml --report
title: Ten-storey reinforced-concrete building
units: {force: kN, length: m}

parameters: {level: 1.0, motion: a}

structure:
  type: building
  storeys:  # a base shear coefficient of 0.45 at yield, in the Ai distribution
    - height: 4.2
      weight: 9800
      spring: &concrete
        type: takeda
        stiffness: 7.9e6
        crack_force: 13800
        yield_force: 41400
        yield_secant_ratio: 0.3
        post_yield_ratio: 0.01
    - height: 3.3
      weight: 9200
      spring: {<<: *concrete, stiffness: 7.6e6, crack_force: 13200, yield_force: 39700}
    - height: 3.3
      weight: 9200
      spring: {<<: *concrete, stiffness: 7.2e6, crack_force: 12500, yield_force: 37600}
    - height: 3.3
      weight: 9200
      spring: {<<: *concrete, stiffness: 6.7e6, crack_force: 11700, yield_force: 35100}
    - height: 3.3
      weight: 9200
      spring: {<<: *concrete, stiffness: 6.2e6, crack_force: 10700, yield_force: 32200}
    - height: 3.3
      weight: 9200
      spring: {<<: *concrete, stiffness: 5.5e6, crack_force: 9600, yield_force: 28800}
    - height: 3.3
      weight: 9200
      spring: {<<: *concrete, stiffness: 4.8e6, crack_force: 8300, yield_force: 24900}
    - height: 3.3
      weight: 9200
      spring: {<<: *concrete, stiffness: 3.9e6, crack_force: 6830, yield_force: 20500}
    - height: 3.3
      weight: 9200
      spring: {<<: *concrete, stiffness: 3e6, crack_force: 5130, yield_force: 15400}
    - height: 3.3
      weight: 8600
      spring: {<<: *concrete, stiffness: 1.8e6, crack_force: 3100, yield_force: 9290}

# Concrete practice lets the damping fall with the stiffness. Without `stiffness`, C stays frozen.
damping: {type: stiffness_proportional, ratio: 3%, mode: 1, stiffness: tangent}

motions:  # synthetic waves, fitted to the very rare level of Notification 1461
  a: {file: ../inputs/synthetic_a.csv, scale: $level}
  b: {file: ../inputs/synthetic_b.csv, scale: $level}
  c: {file: ../inputs/synthetic_c.csv, scale: $level}

analyses:
  quake:
    type: time_history
    motion: $motion
    dt: 0.005
    limits: {drift_ratio: 0.01, ductility: 2}

study:
  grid:
    level: [0.2, 1.0]  # the rare and the very rare earthquake
    motion: [a, b, c]

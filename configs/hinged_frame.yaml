# yaml-language-server: $schema=gensui.schema.json
#
# A plane moment frame with plastic hinges: gravity first, then a pushover and an earthquake.
title: Three-storey steel moment frame
units: {force: kN, length: m}

laws:  # without a stiffness, a hinge takes its member's 6EI/L and adds no elastic flexibility
  girder_end: {type: bilinear, yield_force: 520, post_yield_ratio: 0.02}
  column_base: {type: bilinear, yield_force: 1050, post_yield_ratio: 0.02}

structure:
  type: frame
  dimensions: 2
  nodes: {
    A0: [0, 0], B0: [7, 0], C0: [14, 0],
    A1: [0, 4.5], B1: [7, 4.5], C1: [14, 4.5],
    A2: [0, 8.5], B2: [7, 8.5], C2: [14, 8.5],
    A3: [0, 12.5], B3: [7, 12.5], C3: [14, 12.5]}
  supports: {A0: fixed, B0: fixed, C0: fixed}
  masses: {
    A1: &edge {x: 18, y: 18}, B1: &middle {x: 36, y: 36}, C1: *edge,
    A2: *edge, B2: *middle, C2: *edge,
    A3: *edge, B3: *middle, C3: *edge}
  sections:
    column: {E: 205 GPa, A: 320 cm2, Iz: 97000 cm4}
    girder: {E: 205 GPa, A: 112 cm2, Iz: 47000 cm4}
  elements:
    cA1: &footed
      {type: beam, nodes: [A0, A1], section: column, group: columns, hinges: {i: column_base}}
    cB1: {<<: *footed, nodes: [B0, B1]}
    cC1: {<<: *footed, nodes: [C0, C1]}
    cA2: &column {type: beam, nodes: [A1, A2], section: column, group: columns}
    cB2: {<<: *column, nodes: [B1, B2]}
    cC2: {<<: *column, nodes: [C1, C2]}
    cA3: {<<: *column, nodes: [A2, A3]}
    cB3: {<<: *column, nodes: [B2, B3]}
    cC3: {<<: *column, nodes: [C2, C3]}
    gAB1: &girder
      type: beam
      nodes: [A1, B1]
      section: girder
      group: girders
      hinges: {i: girder_end, j: girder_end}
    gBC1: {<<: *girder, nodes: [B1, C1]}
    gAB2: {<<: *girder, nodes: [A2, B2]}
    gBC2: {<<: *girder, nodes: [B2, C2]}
    gAB3: {<<: *girder, nodes: [A3, B3]}
    gBC3: {<<: *girder, nodes: [B3, C3]}
  storeys: {nodes: [A0, A1, A2, A3]}      # report drifts and shears along this column line
  gravity_load: {members: {girders: 50}}  # kN/m, downward
  p_delta: true

damping: {type: rayleigh, modes: [1, 3], ratio: 2%}

motions:
  design: {file: ../inputs/synthetic_a.csv}  # synthetic

analyses:
  gravity: {type: static}
  modes: {type: modal, modes: 3}
  capacity: {type: pushover, target: 0.5}  # the roof, to 0.5 m, in the shape of the first mode
  quake: {type: time_history, motion: design, dt: 0.005}

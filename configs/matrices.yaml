# yaml-language-server: $schema=gensui.schema.json
#
# M and K from another program, as Matrix Market files, under gensui's damping rules.
title: Imported matrices
units: {force: kN, length: m}

structure:
  type: matrices
  mass: data/mass.mtx
  stiffness: data/stiffness.mtx
  influence: {x: [1, 1, 1]}  # how far each row moves when the ground moves by one
  dofs: [1.x, 2.x, roof.x]

damping: {type: modal, ratios: [2%, 3%, 5%]}

motions:
  design: {file: ../inputs/synthetic_a.csv}  # synthetic

analyses:
  modes: {type: modal}
  sweep: {type: frf, forces: {roof.x: 1}, frequencies: {from: 0.5, to: 10, count: 200}}
  quake: {type: time_history, motion: design, dt: 0.005}

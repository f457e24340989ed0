# yaml-language-server: $schema=gensui.schema.json
#
# A building whose storeys come from a spreadsheet: roof first, with units in the headings.
title: Seven storeys from a table
units: {force: kN, length: m}

structure:
  type: building
  storeys: {file: data/storeys.csv}
  p_delta: true

damping: {type: rayleigh, modes: [1, 2], ratio: 2%}

motions:
  design: {file: ../inputs/synthetic_a.csv}  # synthetic

analyses:
  modes: {type: modal}
  capacity: {type: pushover, pattern: ai, target: 0.4}  # the roof, to 0.4 m
  quake: {type: time_history, motion: design, dt: 0.005}

format: 1
title: Two storeys, 減衰
units: {force: kN, length: m}
parameters: {h: 2%}
laws:
  steel: {type: bilinear, stiffness: 1e4, yield_force: 60, post_yield_ratio: 0.1}
structure:
  type: building
  storeys:
    - {height: 4, mass: 100, spring: steel, devices: [{type: viscous, coefficient: 100}]}
    - {height: 4, mass: 100, stiffness: 1e4}
damping: {type: rayleigh, modes: [1, 2], ratio: $h}
motions:
  pulse: {values: [0, 100, 200, 100, 0, -100, 0], dt: 0.05, unit: gal}  # synthetic
analyses:
  modes: {type: modal}
  damped_modes: {type: complex_modal}
  quake: {type: time_history, motion: pulse, dt: 0.025}
  sweep: {type: frf, ground: x, frequencies: {from: 0.5, to: 4, count: 4, spacing: log}}
  spectrum: {type: response_spectrum, motion: pulse, periods: [0.2, 1], ratios: [5%]}
  noise: {type: random_vibration, ground: x, psd: {type: white, intensity: 0.01}}

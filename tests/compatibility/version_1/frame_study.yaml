format: 1
units: {force: kN, length: m}
parameters: {h: 2%}
structure:
  type: frame
  dimensions: 2
  nodes: {foot: [0, 0], top: [0, 3]}
  supports: {foot: fixed}
  masses: {top: {x: 10}}
  sections: {post: {E: 2e8, A: 0.01, Iz: 4.5e-5}}
  elements: {column: {type: beam, nodes: [foot, top], section: post}}
damping: {type: modal, ratios: [$h]}
analyses:
  modes: {type: modal}
  push: {type: time_history, forces: {top.x: {dt: 0.05, values: [0, 5, 0]}}, dt: 0.025}
study:
  grid: {h: [1%, 5%]}

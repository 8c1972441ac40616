format: 1
name: tlg
description: Current-mode threshold gates with integer weights, fixed at fabrication
device: current-mode-65nm
cell:
  family: current-mode
  inputs: 6
  transistors: 24
  fractions: 1
  order: 1
  deviation: 0.11
routing:
  wireLengths: [1]
  switchPattern: wilton
  fs: 3
  fcIn: 0.5
  fcOut: 0.5
pads:
  perTile: 4

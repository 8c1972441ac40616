format: 1
name: rtlg
description: Current-mode gates with rational weights (Mozaffari et al., 2018)
device: current-mode-65nm
cell:
  family: current-mode
  inputs: 6
  transistors: 24
  fractions: 4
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

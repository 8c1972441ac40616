format: 1
name: fptla-phased
description: The FPTLA with several clock phases, so that a cell holds its value and is clocked once for each result
device: pnand-65nm
cell:
  family: pnand
  inputs: 7
clocking:
  phases: auto
routing:
  wireLengths: [1]
  switchPattern: wilton
  fs: 3
  fcIn: 0.5
  fcOut: 0.5
pads:
  perTile: 4

format: 1
name: lut6
description: The baseline FPGA, one 6-input LUT and flip-flop per tile
device: lut-65nm
cell:
  family: lut
  inputs: 6
routing:
  wireLengths: [1]
  switchPattern: wilton
  fs: 3
  fcIn: 0.5
  fcOut: 0.5
pads:
  perTile: 4

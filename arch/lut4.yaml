format: 1
name: lut4
description: The baseline FPGA, one 4-input LUT and flip-flop per tile
device: lut-65nm
cell:
  family: lut
  inputs: 4
routing:
  wireLengths: [1]
  switchPattern: wilton
  fs: 3
  fcIn: 0.5
  fcOut: 0.5
pads:
  perTile: 4

format: 1
name: ple4
description: RTD/MOBILE array of 4-input programmable logic elements (Zheng, 2008)
device: rtd-hfet
cell:
  family: mobile
  inputs: 4
routing:
  wireLengths: [1]
  switchPattern: wilton
  fs: 3
  fcIn: 0.5
  fcOut: 0.5
pads:
  perTile: 4

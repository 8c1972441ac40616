format: 1
name: ple3-dynamic
description: The ple3 array, folded onto contexts that change every cycle
device: rtd-hfet
cell:
  family: mobile
  inputs: 3
reconfiguration:
  contexts: auto
routing:
  wireLengths: [1]
  switchPattern: wilton
  fs: 3
  fcIn: 0.5
  fcOut: 0.5
pads:
  perTile: 4

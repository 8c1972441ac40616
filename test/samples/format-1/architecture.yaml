format: 1
name: fptla
description: Field-programmable threshold logic array of PNAND-7 majority blocks (Kulkarni, 2015)
device: device.yaml
cell:
  family: pnand
  inputs: 7
routing:
  wireLengths: [1]
  switchPattern: wilton
  fs: 3
  fcIn: 0.5
  fcOut: 0.5
pads:
  perTile: 4

format: 1
description: A stored flow
designs:
  - $EXAMPLES/counter.v
  - { files: [../../../examples/traffic.v], top: traffic, name: lights }
architectures:
  - lut4
  - { arch: architecture.yaml, set: { pads.perTile: 2 } }
parameters:
  cell.inputs: [3, 4]
seeds: [1, 2]
options: { effort: fast, optimize: false }
objectives: [areaUm2, energyFj]
timeoutSeconds: 100

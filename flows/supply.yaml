format: 1
description: Energy against speed as the supply falls, to compare arrays at equal speed
designs: [$EXAMPLES/sorter.v]
architectures:
  - fptla
  - { arch: lut4, set: { name: lut4-pipelined, pipelining.stages: best } }
parameters:
  supplyV: [1.2, 1.1, 1, 0.9, 0.8]
baseline: lut4-pipelined supplyV=1.2
objectives: [energyFj, throughputMhz]

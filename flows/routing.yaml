format: 1
description: Routing flexibility on the FPTLA
designs: [$EXAMPLES/adder.v, $EXAMPLES/sorter.v]
architectures: [fptla]
parameters:
  routing.fcIn: [0.25, 0.5, 1]
  routing.fs: [3, 6]
seeds: [1, 2]
baseline: fptla routing.fcIn=0.5 routing.fs=3

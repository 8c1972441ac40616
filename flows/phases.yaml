format: 1
description: Area, energy and throughput against the number of clock phases, with a loop and without
designs: [$EXAMPLES/accumulator.v, $EXAMPLES/adder.v]
architectures: [fptla-phased]
parameters:
  clocking.phases: [1, 2, 3, 4, 5, 6, 8]
baseline: fptla-phased clocking.phases=1

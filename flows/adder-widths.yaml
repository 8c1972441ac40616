format: 1
description: An adder at 8, 16 and 32 bits, on LUTs and on the FPTLA
designs:
  - files: [$EXAMPLES/wide_adder.v]
    name: adder
    parameters:
      WIDTH: [8, 16, 32]
architectures: [lut4, fptla]
pipelinedLuts: true
options: { bothGoals: true }

format: 1
description: PNAND blocks of 3 to 9 inputs
designs: [$EXAMPLES/adder.v, $EXAMPLES/sorter.v, $EXAMPLES/comparator.v]
architectures: [fptla]
parameters:
  cell.inputs: [3, 5, 7, 9]
baseline: fptla cell.inputs=7

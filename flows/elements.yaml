format: 1
description: PLE3 against PLE4, static and folded
designs: [$EXAMPLES/adder.v, $EXAMPLES/sorter.v, $EXAMPLES/comparator.v]
architectures: [ple3, ple4, ple3-dynamic, ple4-dynamic]

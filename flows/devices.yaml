format: 1
description: The three device families beside the LUT baselines
designs: [$EXAMPLES/adder.v, $EXAMPLES/sorter.v, $EXAMPLES/comparator.v, $EXAMPLES/counter.v, $EXAMPLES/traffic.v]
architectures: [lut4, lut6, fptla, ple3, ple4, tlg, rtlg, ktg]
pipelinedLuts: true
options: { bothGoals: true }

format: 1
description: Tables 5.3 and 5.4 of Kulkarni (2015); needs --benchmarks
designs:
  - $EXAMPLES/sorter.v
  - $BENCHMARKS/iscas85/c432.bench
  - $BENCHMARKS/iscas85/c880.bench
  - $BENCHMARKS/iscas85/c3540.bench
  - $EXAMPLES/comparator.v
  - $BENCHMARKS/iscas85/c6288.bench
architectures:
  - fptla
  - { arch: lut4, set: { name: lut4-pipelined, pipelining.stages: best } }
  - { arch: lut6, set: { name: lut6-pipelined, pipelining.stages: best } }
baseline: fptla

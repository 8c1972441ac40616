format: 1
description: Table 3.2 of Zheng (2008), mapped for logic alone as there; needs --benchmarks
designs:
  - $BENCHMARKS/mcnc/9symml.blif
  - $BENCHMARKS/mcnc/alu4.blif
  - $BENCHMARKS/mcnc/apex6.blif
  - $BENCHMARKS/mcnc/apex7.blif
  - $BENCHMARKS/mcnc/cc.blif
  - $BENCHMARKS/mcnc/count.blif
  - $BENCHMARKS/mcnc/dalu.blif
  - $BENCHMARKS/mcnc/des.blif
  - $BENCHMARKS/mcnc/rot.blif
  - $BENCHMARKS/mcnc/z4ml.blif
architectures: [ple3, ple4, ple3-dynamic, ple4-dynamic]
parameters:
  mapping.countBuffers: [false]
options: { stopAfter: map }

format: 1
name: lut-65nm
description: Look-up tables and flip-flops from a 65 nm standard-cell library, at 1.2 V
family: lut
process: 65 nm LP CMOS
nodeNm: 65
supplyV: { value: 1.2, source: published, note: "Kulkarni 2015, Table 5.2" }
cell:
  delayPs: { value: 292, source: published, note: "Kulkarni 2015, Table 5.2, for four inputs" }
  extraInputDelayPs: { value: 58.4, source: assumed, range: [30, 90], note: "Each input adds a level to the five multiplexers that take 292 ps" }
  inputEnergyFj: { value: 43.5, source: published, note: "Kulkarni 2015, Table 5.2, for four inputs" }
  extraInputEnergyFactor: { value: 1.6, source: assumed, range: [1.2, 2], note: "Each input doubles the multiplexer tree, which one more pin shares" }
  clockEnergyFj: { value: 10.6, source: published, note: "Kulkarni 2015, Table 5.2; charged once per cycle" }
  leakageNw: { value: 5.5, source: published, note: "Kulkarni 2015, Table 5.2, for four inputs; scaled by area" }
  multiplexerAreaUm2: { value: 2.34, source: derived, note: "Twelve transistors (Kulkarni 2015, 5.6.1) at 0.195 um2, the density of the flip-flop" }
  flipFlopAreaUm2: { value: 7.8, source: published, note: "Kulkarni 2015, Table 3.8" }
  setupPs: { value: 70, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
  clockToOutputPs: { value: 133, source: published, note: "Kulkarni 2015, Table 3.8, typical" }

format: 1
name: lut-65nm
description: Look-up tables and flip-flops from a 65 nm standard-cell library, at 1.2 V
family: lut
process: 65 nm LP CMOS
nodeNm: 65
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
routing:
  wireDelayPs: { value: 51.1, source: simulated, range: [44.7, 70.3], note: "limen spice --write-device: a 4-way multiplexer, its driver and 25 um of metal, on the 65 nm predictive cards" }
  extraTileDelayPs: { value: 15, source: assumed, range: [5, 40], note: "For wires longer than one tile; a quarter of a switched wire" }
  inputDelayPs: { value: 59.5, source: simulated, range: [55.8, 71.2], note: "limen spice --write-device: an 8-way multiplexer and its driver, on the 65 nm predictive cards" }
  wireEnergyFj: { value: 9.12, source: simulated, range: [6.97, 16.5], note: "limen spice --write-device: a 4-way multiplexer, its driver and 25 um of metal, on the 65 nm predictive cards" }
  inputEnergyFj: { value: 4.34, source: simulated, range: [3.9, 5.89], note: "limen spice --write-device: an 8-way multiplexer and its driver, on the 65 nm predictive cards" }
  multiplexerInputAreaUm2: { value: 0.39, source: assumed, range: [0.2, 1.2], note: "Two pass transistors for each input of a tree, at 0.195 um2 each" }
  driverAreaUm2: { value: 1.56, source: assumed, range: [0.8, 4], note: "A level-restoring buffer of eight unit transistors" }
  leakageNwPerUm2: { value: 0.116, source: assumed, range: [0.03, 0.3], note: "As in the LUT block: 5.5 nW over 47.6 um2" }
memory:
  bitAreaUm2: { value: 1.17, source: derived, note: "Six transistors (Kulkarni 2015, 5.6.1) at 0.195 um2, the density of the 40-transistor flip-flop of Table 3.8" }
  bitLeakageNw: { value: 0.05, source: assumed, range: [0.005, 0.15], note: "None published; slow, high-threshold transistors" }
clock:
  tileEnergyFj: { value: 5, source: assumed, range: [2, 20], note: "CV^2 at 1.2 V for 3.5 fF of clock tree for each clocked tile" }
  tileAreaUm2: { value: 1.2, source: assumed, range: [0.5, 4], note: "A clock gate, and a share of the tree's buffers" }

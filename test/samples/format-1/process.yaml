format: 1
name: stored
description: Pass-gate routing, SRAM and a clock network in 65 nm CMOS, at 1.2 V
nodeNm: 65
supply:
  nominalV: 1.2
  leastV: 0.6
  mostV: 1.3
  thresholdV: { value: 0.42, source: simulated, note: "limen spice --write-process" }
  delayExponent: { value: 1.28, source: simulated, note: "limen spice --write-process" }
  passGateThresholdV: { value: 0.35, source: simulated, note: "limen spice --write-process" }
  passGateExponent: { value: 2.1, source: simulated, note: "limen spice --write-process" }
  energyExponent: { value: 2.25, source: simulated, note: "limen spice --write-process" }
  leakageExponent: { value: 3, source: assumed, range: [1.5, 5], note: "Leakage power falls with the supply, and with the drain's lowering of the barrier" }
wire:
  capacitanceFfPerUm: { value: 0.26, source: assumed, range: [0.15, 0.35], note: "Between VTR's 0.25 at 45 nm and 0.285 at 130 nm; COFFE has 0.175 to 0.215 at 22 nm" }
  resistanceOhmPerUm: { value: 1.12, source: assumed, range: [0.4, 4], note: "That of VTR's k6_N10_40nm: 101 ohm over 90 um" }
multiplexer:
  loadFf: { value: 0.835, source: simulated, note: "limen spice --write-process" }
  levelDelayPs: { value: 7.62, source: simulated, note: "limen spice --write-process" }
  squaredLevelDelayPs: { value: 1.78, source: simulated, note: "limen spice --write-process" }
  perInputDelayPs: { value: 0, source: derived, note: "A signal meets one shut pass gate on each level of a tree, however many inputs that has" }
  levelEnergyFj: { value: 1.09, source: simulated, note: "limen spice --write-process" }
  perInputEnergyFj: { value: 0, source: derived, note: "As for perInputDelayPs" }
  inputAreaUm2: { value: 0.39, source: assumed, range: [0.2, 1.2], note: "Two pass gates for each input of a tree, which share their diffusion; VTR's k4_N4_90nm, scaled, has 0.47" }
driver:
  delayPs: { value: 7.33, source: simulated, note: "limen spice --write-process" }
  sizeDelayPs: { value: 3.65, source: simulated, note: "limen spice --write-process" }
  resistanceKohm: { value: 4.92, source: simulated, note: "limen spice --write-process" }
  energyFj: { value: 0.0736, source: simulated, note: "limen spice --write-process" }
  sizeEnergyFj: { value: 0.76, source: simulated, note: "limen spice --write-process" }
  squaredSizeEnergyFj: { value: 0.0326, source: simulated, note: "limen spice --write-process" }
  areaUm2: { value: 0.39, source: assumed, range: [0.2, 1], note: "The first inverter: two transistors at 0.195 um2, the density of the flip-flop of Kulkarni 2015, Table 3.8" }
  sizeAreaUm2: { value: 0.39, source: assumed, range: [0.2, 1], note: "Two such transistors for each unit of the second inverter" }
  leakageNwPerUm2: { value: 0.116, source: assumed, range: [0.03, 0.3], note: "As in the LUT block of Kulkarni 2015, Table 5.2: 5.5 nW over 47.6 um2" }
memory:
  bitAreaUm2: { value: 1.17, source: derived, note: "Six transistors (Kulkarni 2015, 5.6.1) at 0.195 um2, the density of the 40-transistor flip-flop of Table 3.8" }
  bitLeakageNw: { value: 0.05, source: assumed, range: [0.005, 0.15], note: "None published; slow, high-threshold transistors" }
contexts:
  bitSelectAreaUm2: { value: 0.39, source: assumed, range: [0.2, 1.2], note: "Two transistors that put a stored bit on its configuration line" }
  bitSwitchEnergyFj: { value: 2, source: assumed, range: [0.7, 8], note: "CV^2 / 2 at 1.2 V for 3 fF of configuration line and switch gates" }
clock:
  gateAreaUm2: { value: 1.17, source: assumed, range: [0.5, 4], note: "A clock gate of six transistors in each tile" }
  generatorAreaUm2: { value: 9, source: assumed, range: [5, 20], note: "One stage of a ring counter: the flip-flop of Kulkarni 2015, Table 3.8, and a gate" }
  generatorEnergyFj: { value: 25, source: assumed, range: [10, 100], note: "The two stages of the ring that change, at the 10.6 fJ of that flip-flop, and their gates" }
  delayLineAreaUm2: { value: 40, source: assumed, range: [15, 120], note: "Sixteen pairs of inverters, a multiplexer that taps them, and its four bits" }
  delayLineEnergyFj: { value: 60, source: assumed, range: [20, 200], note: "Two edges through those inverters and that multiplexer" }
  phaseSkewPs: { value: 10, source: assumed, range: [0, 50], note: "Networks of one shape with unlike loads; about a tenth of the delay of a rib" }
  holdPs: { value: 45, source: assumed, range: [5, 150], note: "That of the PNANDs in Kulkarni 2015, Table 3.8, taken for every cell" }

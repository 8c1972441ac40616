format: 1
name: pnand-65nm
description: PNAND differential threshold flip-flops in 65 nm CMOS, at 1.2 V
family: pnand
process: 65 nm LP CMOS
nodeNm: 65
cell:
  delayPs: { value: 129, source: published, note: "Kulkarni 2015, Table 5.2; taken as the way to the latch, like the LUT's delay beside it" }
  inputEnergyFj: { value: 3.2, source: published, note: "Kulkarni 2015, Table 5.2" }
  clockEnergyFj: { value: 15.1, source: published, note: "Kulkarni 2015, Table 5.2, for seven inputs; charged once per cycle, and scaled by the latch's area" }
  leakageNw: { value: 2.93, source: published, note: "Kulkarni 2015, Table 5.2, for seven inputs; scaled by area" }
  pinAreaUm2: { value: 2.34, source: derived, note: "An XOR and an inverter, twelve transistors (Kulkarni 2015, 5.6.1), at 0.195 um2" }
  pnand3:
    areaUm2: { value: 19.76, source: published, note: "Kulkarni 2015, Table 3.8" }
    setupPs: { value: -28, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
    clockToOutputPs: { value: 135, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
  pnand5:
    areaUm2: { value: 21.84, source: published, note: "Kulkarni 2015, Table 3.8" }
    setupPs: { value: -17, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
    clockToOutputPs: { value: 148, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
  pnand7:
    areaUm2: { value: 24.96, source: published, note: "Kulkarni 2015, Table 3.8" }
    setupPs: { value: -8, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
    clockToOutputPs: { value: 155, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
  pnand9:
    areaUm2: { value: 27.04, source: published, note: "Kulkarni 2015, Table 3.8" }
    setupPs: { value: 0.9, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
    clockToOutputPs: { value: 187, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
  variation:
    supplyV: { value: 1.2, source: published, note: "Kulkarni 2015, Table 5.2" }
    thresholdV: { value: 0.45, source: assumed, range: [0.3, 0.55], note: "Typical of the process, at 25 C" }
    thresholdVPerKelvin: { value: -0.0008, source: assumed, range: [-0.002, -0.0005], note: "Typical of bulk CMOS" }
    currentExponent: { value: 1.3, source: assumed, range: [1, 2], note: "The alpha-power law of a short channel" }
    localThresholdSigmaV: { value: 0.02, source: assumed, range: [0.01, 0.04], note: "Mismatch of a nearly minimum transistor" }
    dieSigma: { value: 0.05, source: assumed, range: [0.02, 0.12], note: "Of every conductance on a die together" }
    localGainSigma: { value: 0.02, source: assumed, range: [0.01, 0.05], note: "Mismatch of the current factor" }
    offsetSigmaAtOneVolt: { value: 0.013658, source: derived, note: "A share of the total conductance at 1 V of overdrive; fitted to Kulkarni 2015, 5.5: 4 against 3 resolves in 94.32% at 0.9 V and -40 C" }
    offsetExponent: { value: 2, source: assumed, range: [1, 3], note: "The amplifier's mismatch grows, and its gain falls, as the overdrive shrinks" }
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
contexts:
  bitSelectAreaUm2: { value: 0.39, source: assumed, range: [0.2, 1.2], note: "Two transistors that put a stored bit on its configuration line" }
  bitSwitchEnergyFj: { value: 2, source: assumed, range: [0.7, 8], note: "CV^2 / 2 at 1.2 V for 3 fF of configuration line and switch gates" }

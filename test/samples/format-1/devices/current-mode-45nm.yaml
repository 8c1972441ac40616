format: 1
name: current-mode-45nm
description: Current-mode threshold gates in 45 nm predictive CMOS, at 1.1 V
family: current-mode
process: 45 nm PTM CMOS
nodeNm: 45
cell:
  areaUm2:
    base: { value: 2.85, source: derived, note: "Least squares over the 22 gates of Mozaffari et al. 2018, Table XI" }
    perTransistor: { value: 0.45, source: derived, note: "The same fit" }
  powerUw:
    base: { value: 2, source: derived, note: "Least squares over the 22 gates of Mozaffari et al. 2018, Table XI" }
    perTransistor: { value: 0.204, source: derived, note: "The same fit" }
  delayPs:
    base: { value: 173, source: derived, note: "Least squares over the 22 gates of Mozaffari et al. 2018, Table XI" }
    perTransistor: { value: 5.54, source: derived, note: "The same fit" }
  measuredPeriodPs: { value: 2000, source: assumed, range: [1000, 10000], note: "The paper gives power but no clock; twice what its slowest gate needs" }
  inputEnergyFj: { value: 0.3, source: assumed, range: [0.1, 1.5], note: "CV^2 / 2 at 1.1 V for the gates of a few unit transistors" }
  leakageNwPerUm2: { value: 1, source: assumed, range: [0.1, 20], note: "None published apart from the total power" }
  variation:
    supplyV: { value: 1.1, source: published, note: "Mozaffari et al. 2018, VI" }
    thresholdV: { value: 0.45, source: assumed, range: [0.3, 0.55], note: "Typical of the process, at 25 C" }
    thresholdVPerKelvin: { value: -0.0008, source: assumed, range: [-0.002, -0.0005], note: "Typical of bulk CMOS" }
    currentExponent: { value: 1.3, source: assumed, range: [1, 2], note: "The alpha-power law of a short channel" }
    localThresholdSigmaV: { value: 0.02, source: assumed, range: [0.01, 0.04], note: "Mismatch of a nearly minimum transistor" }
    dieSigma: { value: 0.05, source: assumed, range: [0.02, 0.12], note: "Of every conductance on a die together" }
    offsetSigma: { value: 0.04, source: assumed, range: [0.01, 0.15], note: "None published; the sensor's offset, in unit currents" }
    agedLoss: { value: 0.11, source: published, note: "Mozaffari et al. 2018, VI: the current lost under continuous stress" }
    lifetimeYears: { value: 10, source: assumed, range: [3, 15], note: "The time in which that loss is reached" }
    ageExponent: { value: 0.1667, source: assumed, range: [0.1, 0.3], note: "Bias temperature instability grows as the sixth root of time" }
    inputStressShare: { value: 0.5, source: assumed, range: [0.1, 1], note: "The share of the time in which an input's transistors are on" }
# Nothing is published on routing beside these gates. The figures are those of the 65 nm devices, unscaled.
routing:
  wireDelayPs: { value: 51.1, source: assumed, range: [35, 110], note: "As simulated for the 65 nm devices" }
  extraTileDelayPs: { value: 15, source: assumed, range: [5, 40], note: "For wires longer than one tile; a quarter of a switched wire" }
  inputDelayPs: { value: 59.5, source: assumed, range: [45, 140], note: "As simulated for the 65 nm devices" }
  wireEnergyFj: { value: 9.12, source: assumed, range: [4, 30], note: "As simulated for the 65 nm devices" }
  inputEnergyFj: { value: 4.34, source: assumed, range: [1, 10], note: "As simulated for the 65 nm devices" }
  multiplexerInputAreaUm2: { value: 0.39, source: assumed, range: [0.2, 1.2], note: "Two pass transistors for each input of a tree, at 0.195 um2 each" }
  driverAreaUm2: { value: 1.56, source: assumed, range: [0.8, 4], note: "A level-restoring buffer of eight unit transistors" }
  leakageNwPerUm2: { value: 0.116, source: assumed, range: [0.03, 0.3], note: "As in the LUT block: 5.5 nW over 47.6 um2" }
memory:
  bitAreaUm2: { value: 1.17, source: assumed, range: [0.35, 1.5], note: "The six-transistor cell of the 65 nm devices" }
  bitLeakageNw: { value: 0.05, source: assumed, range: [0.005, 0.15], note: "None published; slow, high-threshold transistors" }
clock:
  tileEnergyFj: { value: 5, source: assumed, range: [2, 20], note: "CV^2 at 1.2 V for 3.5 fF of clock tree for each clocked tile" }
  tileAreaUm2: { value: 1.2, source: assumed, range: [0.5, 4], note: "A clock gate, and a share of the tree's buffers" }

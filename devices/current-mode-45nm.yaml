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
# Nothing is published on routing beside these gates. The figures are those of the 65 nm devices, unscaled.
routing:
  wireDelayPs: { value: 62, source: assumed, range: [35, 110], note: "None published; VTR's 90 nm architecture k4_N4_90nm" }
  extraTileDelayPs: { value: 15, source: assumed, range: [5, 40], note: "For wires longer than one tile; a quarter of a switched wire" }
  inputDelayPs: { value: 80, source: assumed, range: [45, 140], note: "None published; VTR's 90 nm architecture k4_N4_90nm" }
  wireEnergyFj: { value: 9, source: assumed, range: [4, 30], note: "CV^2 / 2 at 1.2 V for 12.5 fF: 25 um of metal at 0.2 fF/um, a driver and the multiplexers it feeds" }
  inputEnergyFj: { value: 3, source: assumed, range: [1, 10], note: "CV^2 / 2 at 1.2 V for 4 fF inside a multiplexer" }
  multiplexerInputAreaUm2: { value: 0.39, source: assumed, range: [0.2, 1.2], note: "Two pass transistors for each input of a tree, at 0.195 um2 each" }
  driverAreaUm2: { value: 1.56, source: assumed, range: [0.8, 4], note: "A level-restoring buffer of eight unit transistors" }
  leakageNwPerUm2: { value: 0.116, source: assumed, range: [0.03, 0.3], note: "As in the LUT block: 5.5 nW over 47.6 um2" }
memory:
  bitAreaUm2: { value: 1.17, source: assumed, range: [0.35, 1.5], note: "The six-transistor cell of the 65 nm devices" }
  bitLeakageNw: { value: 0.05, source: assumed, range: [0.005, 0.15], note: "None published; slow, high-threshold transistors" }
clock:
  tileEnergyFj: { value: 5, source: assumed, range: [2, 20], note: "CV^2 at 1.2 V for 3.5 fF of clock tree for each clocked tile" }
  tileAreaUm2: { value: 1.2, source: assumed, range: [0.5, 4], note: "A clock gate, and a share of the tree's buffers" }

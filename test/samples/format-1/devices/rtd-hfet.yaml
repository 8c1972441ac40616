format: 1
name: rtd-hfet
description: MOBILE gates of resonant tunnelling diodes and HFETs, at 0.75 V
family: mobile
process: RTD/HFET, 2 um2 diodes
cell:
  unitAreaUm2: { value: 2, source: published, note: "Zheng 2008, 3.1.1" }
  peakVoltageV: { value: 0.27, source: published, note: "Zheng 2008, 3.1.1" }
  peakDensityKaPerCm2: { value: 9, source: published, note: "Zheng 2008, 3.1.1" }
  capacitanceFfPerUm2: { value: 4, source: published, note: "Zheng 2008, 3.1.1" }
  clockV: { value: 0.75, source: published, note: "Zheng 2008, 3.1.1" }
  phasePs: { value: 250, source: derived, note: "A quarter of the 1 GHz clock at which Zheng (2008) simulated the gates" }
  conductionShare: { value: 0.194, source: simulated, note: "Mean power over clock voltage times peak current: limen spice 'a^b^c' --arch ple3 --write-device" }
  transistorAreaUm2: { value: 4, source: assumed, range: [1, 10], note: "None published; an HFET wide enough for the current of one diode" }
  transistorCapacitanceFf: { value: 3, source: assumed, range: [1, 10], note: "None published; the gate of that HFET" }
  layoutOverhead: { value: 1, source: assumed, range: [0.3, 4], note: "Contacts and spacing, as a multiple of the devices' own area" }
  variation:
    localSigma: { value: 0.02, source: assumed, range: [0.005, 0.05], note: "None published; the peak current of a unit diode against its neighbours" }
    dieSigma: { value: 0.1, source: assumed, range: [0.03, 0.25], note: "None published; the peak current density follows the barrier's thickness" }
  # Each element of a stack is its own RTD, then the RTD that each input switches in beside it, in unit areas.
  gates:
    source: derived
    note: "The least total area at which the wrong side exceeds the switching element by 10%: scripts/derive-rtd-areas.ts"
    andXor: { above: [[1, 1.5, 1.5, 1.5], [4, 0, 0, 0]], below: [[2, 0.8, 0.8, 0.8]] }
    xorNor: { above: [[1, 0.8, 0.8, 0.8], [1.8, 0, 0, 0]], below: [[1.1, 0.5, 0.5, 0.5]] }
    bufInv: { above: [[1, 0.8, 0.8], [1.8, 0, 0]], below: [[1.1, 0.5, 0.5]] }
    mux: { above: [[1, 0.5, 0, 0.8], [1.3, 0, 0.5, 0]], below: [[1.1, 0, 0, 0.5]] }
    buf: { above: [[1, 0.5]], below: [[1.1, 0]] }
# Nothing is published on routing or memory beside these gates. They are taken to be the 65 nm CMOS of the other devices.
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
  bitAreaUm2: { value: 1.17, source: assumed, range: [0.5, 20], note: "A six-transistor cell in 65 nm CMOS; far larger if built from these diodes" }
  bitLeakageNw: { value: 0.05, source: assumed, range: [0.005, 0.15], note: "None published; slow, high-threshold transistors" }
clock:
  tileEnergyFj: { value: 5, source: assumed, range: [2, 20], note: "CV^2 at 1.2 V for 3.5 fF of clock tree for each clocked tile" }
  tileAreaUm2: { value: 1.2, source: assumed, range: [0.5, 4], note: "A clock gate, and a share of the tree's buffers" }
contexts:
  bitSelectAreaUm2: { value: 0.39, source: assumed, range: [0.2, 1.2], note: "Two transistors that put a stored bit on its configuration line" }
  bitSwitchEnergyFj: { value: 2, source: assumed, range: [0.7, 8], note: "CV^2 / 2 at 1.2 V for 3 fF of configuration line and switch gates" }

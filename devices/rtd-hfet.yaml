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
  conductionShare: { value: 0.163, source: simulated, range: [0.139, 0.193], note: "A fit to 18 runs of both elements, at 1000 to 10000 ps; limen spice --arch ple3 --write-device" }
  chargeShare: { value: 0.103, source: simulated, range: [0.0927, 0.114], note: "A fit to 18 runs of both elements, at 1000 to 10000 ps; limen spice --arch ple3 --write-device" }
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

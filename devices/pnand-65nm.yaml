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
  bitAreaUm2: { value: 1.17, source: derived, note: "Six transistors (Kulkarni 2015, 5.6.1) at 0.195 um2, the density of the 40-transistor flip-flop of Table 3.8" }
  bitLeakageNw: { value: 0.05, source: assumed, range: [0.005, 0.15], note: "None published; slow, high-threshold transistors" }
clock:
  tileEnergyFj: { value: 5, source: assumed, range: [2, 20], note: "CV^2 at 1.2 V for 3.5 fF of clock tree for each clocked tile" }
  tileAreaUm2: { value: 1.2, source: assumed, range: [0.5, 4], note: "A clock gate, and a share of the tree's buffers" }
contexts:
  bitSelectAreaUm2: { value: 0.39, source: assumed, range: [0.2, 1.2], note: "Two transistors that put a stored bit on its configuration line" }
  bitSwitchEnergyFj: { value: 2, source: assumed, range: [0.7, 8], note: "CV^2 / 2 at 1.2 V for 3 fF of configuration line and switch gates" }

format: 1
name: lut-65nm
description: Look-up tables and flip-flops from a 65 nm standard-cell library, at 1.2 V
family: lut
process: 65 nm LP CMOS
nodeNm: 65
supplyV: { value: 1.2, source: published, note: "Kulkarni 2015, Table 5.2" }
cell:
  delayPs: { value: 292, source: published, note: "Kulkarni 2015, Table 5.2, for four inputs; in SPICE it matches the way through the multiplexers" }
  extraInputDelayPs: { value: 61.1, source: simulated, range: [56.8, 68.2], note: "Over tables of 2 to 6 inputs, scaled to the published delay; limen spice --arch lut4 --write-device" }
  inputEnergyFj: { value: 43.5, source: published, note: "Kulkarni 2015, Table 5.2, for four inputs" }
  extraInputEnergyFactor: { value: 1.55, source: simulated, range: [1.42, 1.7], note: "Over tables of 2 to 6 inputs; limen spice --arch lut4 --write-device" }
  energyFactorGrowth: { value: 1.06, source: simulated, range: [1.05, 1.07], note: "Over tables of 2 to 6 inputs; limen spice --arch lut4 --write-device" }
  clockEnergyFj: { value: 10.6, source: published, note: "Kulkarni 2015, Table 5.2; charged once per cycle" }
  leakageNw: { value: 5.5, source: published, note: "Kulkarni 2015, Table 5.2, for four inputs; scaled by area" }
  multiplexerAreaUm2: { value: 2.34, source: derived, note: "Twelve transistors (Kulkarni 2015, 5.6.1) at 0.195 um2, the density of the flip-flop" }
  flipFlopAreaUm2: { value: 7.8, source: published, note: "Kulkarni 2015, Table 3.8" }
  setupPs: { value: 70, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
  clockToOutputPs: { value: 107, source: derived, note: "The 133 ps of Kulkarni 2015, Table 3.8, less the 26 ps that its load of 20 fF adds to PNAND-7, which has the same drive" }

format: 1
name: pnand-65nm
description: PNAND differential threshold flip-flops in 65 nm CMOS, at 1.2 V
family: pnand
process: 65 nm LP CMOS
nodeNm: 65
supplyV: { value: 1.2, source: published, note: "Kulkarni 2015, Table 5.2" }
cell:
  delayPs: { value: 59.5, source: simulated, range: [0, 71.9], note: "A pin's XOR and inverter, scaled to the published process; limen spice --arch fptla --write-device" }
  inputEnergyFj: { value: 3.2, source: published, note: "Kulkarni 2015, Table 5.2" }
  clockEnergyFj: { value: 15.1, source: published, note: "Kulkarni 2015, Table 5.2, for seven inputs; charged once per cycle, and scaled by the latch's area" }
  leakageNw: { value: 2.93, source: published, note: "Kulkarni 2015, Table 5.2, for seven inputs; scaled by area" }
  pinAreaUm2: { value: 2.34, source: derived, note: "An XOR and an inverter, twelve transistors (Kulkarni 2015, 5.6.1), at 0.195 um2" }
  pnand3:
    areaUm2: { value: 19.76, source: published, note: "Kulkarni 2015, Table 3.8" }
    setupPs: { value: -28, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
    clockToOutputPs: { value: 109, source: derived, note: "The 135 ps of Kulkarni 2015, Table 3.8, less the 26 ps that its load of 20 fF adds to PNAND-7" }
  pnand5:
    areaUm2: { value: 21.84, source: published, note: "Kulkarni 2015, Table 3.8" }
    setupPs: { value: -17, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
    clockToOutputPs: { value: 122, source: derived, note: "The 148 ps of Kulkarni 2015, Table 3.8, less the 26 ps that its load of 20 fF adds to PNAND-7" }
  pnand7:
    areaUm2: { value: 24.96, source: published, note: "Kulkarni 2015, Table 3.8" }
    setupPs: { value: -8, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
    clockToOutputPs: { value: 129, source: published, note: "Kulkarni 2015, Table 5.2; in SPICE it matches the way from the clock to the output" }
  pnand9:
    areaUm2: { value: 27.04, source: published, note: "Kulkarni 2015, Table 3.8" }
    setupPs: { value: 0.9, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
    clockToOutputPs: { value: 161, source: derived, note: "The 187 ps of Kulkarni 2015, Table 3.8, less the 26 ps that its load of 20 fF adds to PNAND-7" }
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

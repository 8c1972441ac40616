format: 1
name: current-mode-65nm
description: Current-mode threshold gates in 65 nm CMOS, at 1.2 V, as Limen simulates them
family: current-mode
process: 65 nm LP CMOS (simulated)
nodeNm: 65
supplyV: { value: 1.2, source: published, note: "Kulkarni 2015, Table 5.2, as for the other 65 nm cells" }
cell:
  cardsNm: 65
  areaUm2:
    base: { value: 5.07, source: derived, note: "The transistors and capacitors of the sensor and the latch: 26 x 0.195 um2, the density of Kulkarni's flip-flop; limen spice --arch ktg --write-device" }
    perTransistor: { value: 0.195, source: derived, note: "A transistor of a weight: 1 x 0.195 um2, the density of Kulkarni's flip-flop; limen spice --arch ktg --write-device" }
    perPin: { value: 0.78, source: derived, note: "A pin's two inverters: 4 x 0.195 um2, the density of Kulkarni's flip-flop; limen spice --arch ktg --write-device" }
  powerUw:
    base: { value: 10.3, source: simulated, range: [8.55, 13.9], note: "A fit to 31 gates; limen spice --arch ktg --write-device" }
    perTransistor: { value: 0.0385, source: simulated, range: [0.0319, 0.0517], note: "A fit to 31 gates; limen spice --arch ktg --write-device" }
  delayPs:
    base: { value: 94.9, source: simulated, range: [83.2, 128], note: "A fit to 31 gates; limen spice --arch ktg --write-device" }
    perTransistor: { value: 0.983, source: simulated, range: [0.862, 1.33], note: "A fit to 31 gates; limen spice --arch ktg --write-device" }
    atUnitCurrent: { value: 28, source: simulated, range: [24.6, 37.8], note: "A fit to 31 gates; limen spice --arch ktg --write-device" }
  setupPs: { value: 14.2, source: simulated, range: [8.01, 21.9], note: "By bisection, for the gate with the most transistors on a pin; limen spice --arch ktg --write-device" }
  measuredPeriodPs: { value: 2000, source: simulated, note: "The clock of the simulation; limen spice --arch ktg --write-device" }
  inputEnergyFj: { value: 2.29, source: simulated, range: [2.22, 2.44], note: "A fit to 31 gates; limen spice --arch ktg --write-device" }
  inputEnergyPerTransistorFj: { value: 0.211, source: simulated, range: [0.205, 0.225], note: "A fit to 31 gates; limen spice --arch ktg --write-device" }
  leakageNwPerUm2: { value: 37.1, source: simulated, range: [37.1, 37.1], note: "The mean of 31 gates; limen spice --arch ktg --write-device" }
  processScale:
    delay: { value: 1.39, source: simulated, range: [1.13, 1.68], note: "Kulkarni 2015, Table 3.8, over the same cells on the cards; limen spice --arch ktg --write-device" }
    energy: { value: 0.931, source: simulated, range: [0.598, 1.44], note: "Kulkarni 2015, Table 5.2, over the same cells on the cards; limen spice --arch ktg --write-device" }
    leakage: { value: 0.00307, source: simulated, range: [0.0025, 0.00376], note: "Kulkarni 2015, Table 5.2, over the same cells on the cards; limen spice --arch ktg --write-device" }
  layoutOverhead: { value: 0, source: assumed, range: [0, 2.6], note: "At 0 the tile is as dense as the other cells' logic; the PNAND's layout takes 3.6 times that area for each transistor" }
  variation:
    supplyV: { value: 1.2, source: published, note: "Kulkarni 2015, Table 5.2, as for the other 65 nm cells" }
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

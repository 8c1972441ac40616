# The flip-flops of `limen hybridize`. Figures enter as ratios to `plain`, applied to the flip-flop of the cell library.
format: 1
name: pnand-65nm
description: The KVFF and the PNAND threshold flip-flops in 65 nm CMOS, beside a plain flip-flop
plain:
  setupPs: { value: 70, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
  holdPs: { value: 5, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
  outputPs: { value: 133, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
  areaUm2: { value: 7.8, source: published, note: "Kulkarni 2015, Table 3.8" }
kvff:
  setupPs: { value: -10, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
  holdPs: { value: 67, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
  outputPs: { value: 145, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
  areaUm2: { value: 10.4, source: published, note: "Kulkarni 2015, Table 3.8; Table 3.7 gives 9.36" }
# The case tables give setup plus clock to output as a share of the plain flip-flop's, for the cases 1/0, 2/1, ...
pnands:
  - size: 3
    setupPs: { value: -28, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
    holdPs: { value: 45, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
    outputPs: { value: 135, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
    areaUm2: { value: 19.76, source: published, note: "Kulkarni 2015, Table 3.8" }
    caseDelays: { values: [0.7, 0.63], source: published, note: "Kulkarni 2015, Table 3.4" }
    scanCaseDelays: { values: [0.74, 0.67], source: published, note: "Kulkarni 2015, Table 3.4" }
  - size: 5
    setupPs: { value: -17, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
    holdPs: { value: 44, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
    outputPs: { value: 148, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
    areaUm2: { value: 21.84, source: published, note: "Kulkarni 2015, Table 3.8" }
    caseDelays: { values: [0.89, 0.76, 0.74], source: published, note: "Kulkarni 2015, Table 3.4" }
    scanCaseDelays: { values: [0.97, 0.81, 0.78], source: published, note: "Kulkarni 2015, Table 3.4" }
  - size: 7
    setupPs: { value: -8, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
    holdPs: { value: 44, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
    outputPs: { value: 155, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
    areaUm2: { value: 24.96, source: published, note: "Kulkarni 2015, Table 3.8" }
    caseDelays: { values: [0.95, 0.79, 0.75, 0.78], source: published, note: "Kulkarni 2015, Table 3.4" }
    scanCaseDelays: { values: [1.02, 0.85, 0.82, 0.85], source: published, note: "Kulkarni 2015, Table 3.4" }
  - size: 9
    setupPs: { value: 0.9, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
    holdPs: { value: 47, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
    outputPs: { value: 187, source: published, note: "Kulkarni 2015, Table 3.8, typical" }
    areaUm2: { value: 27.04, source: published, note: "Kulkarni 2015, Table 3.8" }
    caseDelays: { values: [1.01, 0.83, 0.79, 0.81, 0.84], source: published, note: "Kulkarni 2015, Table 3.4" }
    scanCaseDelays: { values: [1.12, 0.91, 0.87, 0.89, 0.93], source: published, note: "Kulkarni 2015, Table 3.4" }
# Only the ratio within each pair is used.
energy:
  kvff:
    cell: { value: 16, source: published, note: "Kulkarni 2015, Table 3.7" }
    plain: { value: 15, source: published, note: "Kulkarni 2015, Table 3.7" }
  pnand7:
    cell: { value: 15.1, source: published, note: "Kulkarni 2015, Table 5.2, a clock edge of the PNAND-7 block" }
    plain: { value: 10.6, source: published, note: "Kulkarni 2015, Table 5.2, the block with a plain flip-flop" }
pnandPinShare:
  value: 0.6666666666666666
  source: assumed
  range: [0.3, 1]
  note: Two thirds of the capacitance of the plain flip-flop's data pin
transistors:
  plain:
    value: 40
    source: assumed
    range: [24, 48]
    note: Each added transistor costs one part in this many of the plain flip-flop's area and leakage
  scan:
    value: 6
    source: assumed
    range: [4, 12]
    note: Added by scan
  pnandPresetClear:
    value: 8
    source: assumed
    range: [4, 16]
    note: Added to a PNAND by preset and clear
  kvffPresetClear:
    value: 10
    source: assumed
    range: [4, 16]
    note: Added to the KVFF by preset and clear
# Quoted in every report and in cells.lib. Keep them in step with the numbers above.
assumptions:
  - KVFF and PNAND figures are 65 nm ratios to a plain flip-flop (Kulkarni, 2015), applied to the flip-flop of this
    library.
  - Leakage grows with area; the KVFF has the larger of its two published areas.
  - Drive, clock pin capacitance and the slopes of setup and hold are those of the plain flip-flop.
  - A PNAND's published clock-to-output delay stands for its case of greatest contention.
  - Hold time is the published share of the plain flip-flop's clock-to-output delay.
  - Internal energy is linear in area, through the published ratios of the KVFF and the PNAND-7 block.
  - The pins of a PNAND share the internal energy of the plain flip-flop's data pin, scaled likewise.
  - A PNAND pin has 2/3 of the capacitance of the plain flip-flop's data pin.
  - A completion output adds a NAND2's area and leakage, and its internal energy on every clock edge; it is as late as
    Q.
  - In cells.lib, scan adds 6 transistors, and preset and clear 8 (PNAND) or 10 (KVFF), each 1/40 of the plain
    flip-flop.
  - In cells.lib, the KVFF's scan multiplexer adds the greatest published scan delay to its setup time.
  - In cells.lib, preset and clear reach Q as late as the clock does; they have no recovery or removal times.

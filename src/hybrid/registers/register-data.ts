/** A flip-flop at the typical corner: Table 3.8. */
export interface PublishedCell {
  setupPs: number;
  holdPs: number;
  outputPs: number;
  areaUm2: number;
}

export interface PublishedPnand extends PublishedCell {
  /** Setup plus clock to output as a share of the plain flip-flop's, for the cases 1/0, 2/1, ...: Table 3.4. */
  caseDelays: number[];
  scanCaseDelays: number[];
}

const pnands: ReadonlyMap<number, PublishedPnand> = new Map([
  [
    3,
    { setupPs: -28, holdPs: 45, outputPs: 135, areaUm2: 19.76, caseDelays: [0.7, 0.63], scanCaseDelays: [0.74, 0.67] },
  ],
  [
    5,
    {
      setupPs: -17,
      holdPs: 44,
      outputPs: 148,
      areaUm2: 21.84,
      caseDelays: [0.89, 0.76, 0.74],
      scanCaseDelays: [0.97, 0.81, 0.78],
    },
  ],
  [
    7,
    {
      setupPs: -8,
      holdPs: 44,
      outputPs: 155,
      areaUm2: 24.96,
      caseDelays: [0.95, 0.79, 0.75, 0.78],
      scanCaseDelays: [1.02, 0.85, 0.82, 0.85],
    },
  ],
  [
    9,
    {
      setupPs: 0.9,
      holdPs: 47,
      outputPs: 187,
      areaUm2: 27.04,
      caseDelays: [1.01, 0.83, 0.79, 0.81, 0.84],
      scanCaseDelays: [1.12, 0.91, 0.87, 0.89, 0.93],
    },
  ],
]);

/** The 65 nm cells of Kulkarni (2015). */
export const PUBLISHED = {
  plain: { setupPs: 70, holdPs: 5, outputPs: 133, areaUm2: 7.8 },
  /** Table 3.7 gives an area of 9.36; this is the larger figure. */
  kvff: { setupPs: -10, holdPs: 67, outputPs: 145, areaUm2: 10.4 },
  pnands,
  /** Over the plain flip-flop's: Table 3.7. */
  kvffEnergyRatio: 16 / 15,
  /** A clock edge of the PNAND-7 block over that of the block with a plain flip-flop: Table 5.2. */
  pnand7EnergyRatio: 15.1 / 10.6,
};

export function publishedPnand(size: number): PublishedPnand {
  const cell = pnands.get(size);
  if (!cell) {
    throw new Error(
      `there is no PNAND-${size}; the sizes are ${[...pnands.keys()].join(', ')}, and a function of one input takes the KVFF`,
    );
  }
  return cell;
}

/** The `n` of the slowest of the given cases n/(n-1). */
export function slowestCase(size: number, cases: readonly number[]): number {
  const { caseDelays } = publishedPnand(size);
  return cases.reduce((slowest, other) => (caseDelays[other - 1] > caseDelays[slowest - 1] ? other : slowest));
}

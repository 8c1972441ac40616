import type { Address, Kernel } from '../../engines/kernel.js';

/** The exports of `src/kernels/place`, where each is explained. Sites come first, then blocks, then the rest. */
export type PlaceKernel = Kernel<{
  setSites: (count: number, positions: Address) => void;
  setBlocks: (count: number, order: Address, sites: Address, firstSites: Address, isFixed: Address) => void;
  setRing: (length: number, stride: number, padsPerTile: number, openPads: number) => void;
  setLattice: (width: number, height: number, columns: Address, rows: Address, slots: number) => void;
  setNets: (count: number, order: Address, start: Address, members: Address, factors: Address) => void;
  setLinks: (count: number, sources: Address, sinks: Address, origins: Address, steps: Address) => void;
  setFeedback: (table: Address, slotBits: number) => void;
  setPenalties: (rests: Address, penalties: Address) => void;
  seedDice: (high: number, low: number) => void;
  askBeforeSwaps: () => void;
  leaveSeatsToHost: (mostGain: number, slotsDiffer: boolean) => void;
  round: (moves: number, temperature: number, reach: number) => number;
  wirelength: (hasFeedback: boolean) => number;
  writeSteps: (steps: Address) => void;
  writeSites: (sites: Address) => void;
}>;

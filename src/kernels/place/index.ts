// The inner loop of the placer. `physical/place/place-kernel.ts` states these functions for the host.
export { allocate } from '../memory';
export { setLattice, setRing } from './aims';
export { setNets, wirelength } from './boxes';
export { seedDice } from './dice';
export { setFeedback, setLinks, setPenalties, writeSteps } from './penalties';
export { setBlocks, setSites, writeSites } from './sites';
export { askBeforeSwaps, leaveSeatsToHost, round } from './swaps';

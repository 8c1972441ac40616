// The inner loops of the router. `physical/route/route-kernel.ts` states these functions for the host.
export { allocate } from '../memory';
export { enter, escalate, forget, isShared, setContexts, wiresTaken } from './congestion';
export { setFanins } from './feeders';
export { setDemands, shorten, sweep } from './negotiation';
export {
  fastestPs,
  pinOf,
  restoreRoutes,
  restrictSink,
  saveRoutes,
  setNets,
  setSink,
  switchCount,
  writeDelays,
  writeSwitches,
} from './nets';
export { setNode, setNumbering, setReach, setTables } from './nodes';
export { makeQueue } from './queue';
export { expansions } from './search';
export { setWayLeft } from './way-left';

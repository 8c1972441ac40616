import { range } from '../../base/arrays.js';
import type { CellNetlist } from '../../logic/cell-netlist.js';
import { depthOf, type Netlist, signalCount } from '../../logic/netlist.js';
import { DifferenceProgram } from './difference-program.js';
import { packRegisters } from './absorb-registers.js';

/** The stage counts worth trying: for each number of levels in a stage, the fewest stages that give it. */
export function usefulStageCounts(netlist: Netlist): number[] {
  const depth = netlist.registers.length > 0 ? 1 : Math.max(1, depthOf(netlist));
  return [...new Set(range(depth).map((index) => Math.ceil(depth / (depth - index))))];
}

/**
 * Cuts a combinational netlist into stages of equal depth with the fewest registers, by retiming (Leiserson and Saxe,
 * 1991). A design with registers is left as it is.
 */
export function pipelineInStages(netlist: Netlist, stages: number): CellNetlist {
  if (stages === 1 || netlist.registers.length > 0) return packRegisters(netlist);
  const packed = packRegisters(withStageRegisters(netlist, assignStages(netlist, stages), stages));
  return { ...packed, taps: [], pipeline: { latency: stages - 1, interval: 1, warmup: 0 } };
}

/** The stage in which a signal is made, and the last in which it is read. */
interface Lifetime {
  made: number;
  lastRead: number;
}

function assignStages(netlist: Netlist, stages: number): Lifetime[] {
  const inputCount = netlist.inputs.length;
  const levels = Math.max(1, Math.ceil(depthOf(netlist) / stages));
  const program = new DifferenceProgram();
  const first = program.addVariable();
  const last = program.addVariable();
  program.require(first, last, stages - 1);
  program.require(last, first, 1 - stages);
  const starts = range(signalCount(netlist)).map((signal) => (signal < inputCount ? first : program.addVariable()));
  const ends = starts.map((start) => {
    const end = program.addVariable();
    program.require(start, end, 0);
    program.penalise(start, end, 1);
    return end;
  });
  const read = (signal: number, reader: number): void => {
    program.require(starts[signal], reader, 0);
    program.require(reader, ends[signal], 0);
  };
  for (const { signal } of netlist.outputs) read(signal, last);
  netlist.gates.forEach(({ fanins }, gate) => {
    program.require(first, starts[inputCount + gate], 0);
    for (const fanin of fanins) read(fanin, starts[inputCount + gate]);
    // A gate one whole stage of levels back must lie in an earlier stage.
    const behind = gatesBehind(netlist, inputCount + gate, levels);
    for (const signal of behind) program.require(starts[signal], starts[inputCount + gate], 1);
  });
  const solution = program.solve();
  const stageOf = (variable: number): number => solution[variable] - solution[first];
  return starts.map((start, signal) => ({ made: stageOf(start), lastRead: stageOf(ends[signal]) }));
}

/** The gates from which a path of exactly so many steps leads to a signal. */
function gatesBehind({ inputs, gates }: Netlist, signal: number, steps: number): number[] {
  let behind = [signal];
  for (let step = 0; step < steps; step++) {
    const fanins = new Set(behind.flatMap((gate) => gates[gate - inputs.length].fanins));
    behind = [...fanins].filter((fanin) => fanin >= inputs.length);
  }
  return behind;
}

/** Gives each signal one chain of registers, which all its readers share. */
function withStageRegisters(netlist: Netlist, lifetimes: readonly Lifetime[], stages: number): Netlist {
  const inputCount = netlist.inputs.length;
  const chainStarts = [inputCount];
  for (const [signal, { made, lastRead }] of lifetimes.entries()) {
    chainStarts.push(chainStarts[signal] + lastRead - made);
  }
  const registerCount = chainStarts[lifetimes.length] - inputCount;
  const holder = (signal: number, stage: number): number => {
    const delay = stage - lifetimes[signal].made;
    if (delay > 0) return chainStarts[signal] + delay - 1;
    return signal < inputCount ? signal : signal + registerCount;
  };
  return {
    ...netlist,
    registers: lifetimes.flatMap(({ made, lastRead }, signal) =>
      range(lastRead - made).map((delay) => ({ name: `stage${signal}_${delay}`, next: holder(signal, made + delay) })),
    ),
    gates: netlist.gates.map((gate, index) => ({
      ...gate,
      fanins: gate.fanins.map((fanin) => holder(fanin, lifetimes[inputCount + index].made)),
    })),
    outputs: netlist.outputs.map(({ name, signal }) => ({ name, signal: holder(signal, stages - 1) })),
  };
}

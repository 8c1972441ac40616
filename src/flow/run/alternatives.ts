import type { Target } from '../../cells/target.js';
import { loadHighs } from '../../engines/integer-program.js';
import { statedPhases } from '../../fabric/fabric.js';
import { depthOf, type Netlist } from '../../logic/netlist.js';
import { asStreams, interleaveNetlist } from '../../logic/streams.js';
import { insertBuffers } from '../../synthesis/pipelining/balance.js';
import { schedulePhases } from '../../synthesis/pipelining/phase-schedule.js';
import { pipelineInStages, usefulRetimings } from '../../synthesis/pipelining/stages.js';
import { hasLoop } from '../../synthesis/pipelining/timing-graph.js';
import {
  type BuildOptions,
  type BuiltCells,
  checkCellCount,
  hasAutoPhases,
  pipelineCells,
  retimingTools,
} from './build-cells.js';
import { isWorthPlacing, phaseCountsFor } from './phase-counts.js';
import { hasRegisterSlots, suitRegisters } from './register-slots.js';
import { streamCountsForLuts, streamsToFill } from './stream-counts.js';

/** The cells that the architecture asks for; and if it leaves stages or phases open, the others worth trying. */
export interface Alternatives {
  first: BuiltCells;
  /** The likeliest first. Each is built when it is asked for. */
  others: AsyncIterable<BuiltCells> | Iterable<BuiltCells>;
}

/** As `pipelineCells`, but with the stages or phases that the architecture asks for. */
export async function buildAlternatives(
  mapped: Netlist,
  target: Target,
  given: BuildOptions,
  mapFor: (phases: number) => Promise<Netlist>,
): Promise<Alternatives> {
  const options = mapped.registers.length > 0 ? { ...given, tools: await retimingTools(target, given) } : given;
  const streams = target.architecture.clocking?.streams ?? 1;
  const { first, others } =
    streams !== 1 && hasLoop(mapped)
      ? await streamAlternatives(mapped, streams, target, options, mapFor)
      : await singleStreamAlternatives(mapped, target, options, mapFor);
  async function* suitedOthers(): AsyncGenerator<BuiltCells> {
    if (!hasRegisterSlots(target)) return;
    for await (const built of others) yield suitRegisters(built, target, options);
  }
  const suited = await suitRegisters(first, target, options);
  if (suited !== first) checkCellCount(suited.netlist.cells.length, mapped, options);
  return { first: suited, others: hasNone(others) ? [] : suitedOthers() };
}

/** Whether it is plain, without building any, that there are no others. */
export function hasNone(others: Alternatives['others']): boolean {
  return Array.isArray(others) && others.length === 0;
}

async function singleStreamAlternatives(
  mapped: Netlist,
  target: Target,
  options: BuildOptions,
  mapFor: (phases: number) => Promise<Netlist>,
): Promise<Alternatives> {
  if (hasAutoPhases(target)) return phaseAlternatives(mapped, options, mapFor);
  const phases = statedPhases(target) ?? 1;
  if (phases > 1) return { first: await phasedCells(mapped, phases, options), others: [] };
  const { stages } = target.architecture.pipelining;
  if (stages === 1) return { first: pipelineCells(mapped, target, options), others: [] };
  const tools = await retimingTools(target, options);
  if (stages === 'best') {
    return { first: pipelineCells(mapped, target, options), others: builtInTurn(usefulRetimings(mapped, tools)) };
  }
  const staged = pipelineInStages(mapped, stages, tools);
  checkCellCount(staged.netlist.cells.length, mapped, options);
  return { first: { ...staged, contexts: 1 }, others: [] };
}

/** Builds the one design that runs the streams in turn. On LUTs that is retimed, or the streams would gain nothing. */
async function streamAlternatives(
  mapped: Netlist,
  streams: number | 'auto',
  target: Target,
  options: BuildOptions,
  mapFor: (phases: number) => Promise<Netlist>,
): Promise<Alternatives> {
  const timed = (built: BuiltCells, count: number): BuiltCells => ({
    ...built,
    netlist: asStreams(built.netlist, count),
  });
  if (target.cell.register === 'optional') {
    const tools = await retimingTools(target, options);
    function* retimed(): Generator<BuiltCells> {
      for (const count of streams === 'auto' ? streamCountsForLuts(mapped) : [streams]) {
        for (const built of builtInTurn(usefulRetimings(interleaveNetlist(mapped, count), tools))) {
          yield timed(built, count);
          if (streams === 'auto') break;
        }
      }
    }
    const others = retimed();
    const count = streams === 'auto' ? 1 : streams;
    const first = others.next().value as BuiltCells | undefined;
    const built = first ?? timed(pipelineCells(interleaveNetlist(mapped, count), target, options), count);
    checkCellCount(built.netlist.cells.length, mapped, options);
    return { first: built, others };
  }
  const count = streams === 'auto' ? streamsToFill(mapped, statedPhases(target) ?? 1, options.tools) : streams;
  const { first, others } = await singleStreamAlternatives(interleaveNetlist(mapped, count), target, options, mapFor);
  async function* timedOthers(): AsyncGenerator<BuiltCells> {
    for await (const built of others) yield timed(built, count);
  }
  return { first: timed(first, count), others: timedOthers() };
}

function* builtInTurn(builders: readonly (() => Omit<BuiltCells, 'contexts'> | undefined)[]): Generator<BuiltCells> {
  for (const build of builders) {
    const staged = build();
    if (staged) yield { ...staged, contexts: 1 };
  }
}

async function phasedCells(mapped: Netlist, phases: number, options: BuildOptions): Promise<BuiltCells> {
  const solver = phases > 1 ? await loadHighs() : undefined;
  const schedule = schedulePhases(mapped, phases, { ...options, solver });
  checkCellCount(schedule.cellCount, mapped, options);
  return { netlist: insertBuffers(mapped, schedule), contexts: 1 };
}

/** A design with a loop keeps its mapping, since the counts were chosen to fit that one's interval. */
async function phaseAlternatives(
  mapped: Netlist,
  options: BuildOptions,
  mapFor: (phases: number) => Promise<Netlist>,
): Promise<Alternatives> {
  const [likeliest, ...counts] = phaseCountsFor(mapped, options.tools);
  const first = await phasedCells(mapped, likeliest, options);
  async function* others(): AsyncGenerator<BuiltCells> {
    for (const phases of counts) {
      const own = hasLoop(mapped) ? mapped : await mapFor(phases);
      const built = await phasedCells(own, phases, { ...options, maxCells: Infinity });
      if (!isWorthPlacing(built.netlist, first.netlist)) return;
      yield { ...built, depth: depthOf(own) };
    }
  }
  return { first, others: others() };
}

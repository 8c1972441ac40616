import { range } from '../../base/arrays.js';
import { InfeasibleError } from '../../base/errors.js';
import { clockSource, Cmos, PROCESSES } from '../../cells/circuit.js';
import type { Process } from '../../device/process.js';
import type { SpiceEngine } from '../../engines/spice.js';
import { type Stage, type StageFigures, treeLevels } from '../../device/stage.js';
import { crossings, energyFj } from './bench.js';

/** The process node of the model cards. */
const CARD_NODE_NM = 65;

/** What a stage is simulated with. */
export interface StageConditions {
  capacitanceFfPerUm: number;
  resistanceOhmPerUm: number;
  supplyV: number;
}

export function conditionsOf({ wire, supply }: Process): StageConditions {
  return {
    capacitanceFfPerUm: wire.capacitanceFfPerUm.value,
    resistanceOhmPerUm: wire.resistanceOhmPerUm.value,
    supplyV: supply.nominalV,
  };
}

/** The third stage is measured, so that the stages before it shape its edges and a like one loads it. */
const STAGES = 4;
const MEASURED = 2;
const WIRE_SECTIONS = 3;
/** Each edge runs through the chain in the first half of this time; the second half shows the leakage. */
const LEVEL_PS = 6000;
const FIRST_EDGE_PS = 200;
const STEP_PS = 20;
/** A resistance of 0 is no element in SPICE. */
const LEAST_OHMS = 1e-3;
/**
 * The switches on a wire are the first level of other multiplexers, whose bits open half of them. So a share of the
 * switches stays shut, a share passes the edge through one level, and the rest through two.
 */
const SHARES_BY_OPEN_LEVELS = [0.5, 0.25, 0.25];

/** Simulates a multiplexer, its driver and its wire in a chain of their like, on the 65 nm predictive cards. */
export async function measureStage(
  engine: SpiceEngine,
  stage: Stage,
  conditions: StageConditions,
): Promise<StageFigures> {
  const transient = await engine.run(stageDeck(stage, conditions));
  const before = crossings(transient, `v(s${MEASURED})`, conditions.supplyV / 2);
  const after = crossings(transient, `v(s${MEASURED + 1})`, conditions.supplyV / 2);
  if (after.length !== 2) throw new InfeasibleError('the simulated wire did not rise and fall once in its time');

  const switchingFj = (edgePs: number): number => {
    const settledPs = edgePs + LEVEL_PS / 2;
    const leakedFj = energyFj(transient, ['measured'], settledPs, edgePs + LEVEL_PS);
    return energyFj(transient, ['measured'], edgePs, settledPs) - leakedFj;
  };
  return {
    delayPs: Math.max(after[0] - before[0], after[1] - before[1]),
    energyFj: (switchingFj(0) + switchingFj(LEVEL_PS)) / 2,
  };
}

/** It runs in any ngspice. */
export function stageDeck(stage: Stage, conditions: StageConditions): string {
  const { supplyV } = conditions;
  const stimulus = { highV: supplyV, edgePs: FIRST_EDGE_PS, risePs: 40, highPs: LEVEL_PS, periodPs: 4 * LEVEL_PS };
  const supplyOf = (index: number): string => (index === MEASURED ? 'measured' : 'rest');
  return [
    'Limen routing',
    `.include ${PROCESSES[CARD_NODE_NM].card}`,
    '.subckt stage in out vdd',
    ...stageLines(stage, conditions),
    '.ends',
    `vmeasured measured 0 ${supplyV}`,
    `vrest rest 0 ${supplyV}`,
    clockSource('s0', stimulus),
    ...range(STAGES).map((index) => `x${index} s${index} s${index + 1} ${supplyOf(index)} stage`),
    `.save v(s${MEASURED}) v(s${MEASURED + 1}) v(measured) i(vmeasured)`,
    '.options reltol=1e-4 trtol=2',
    `.tran ${STEP_PS}p ${2 * LEVEL_PS}p`,
    '.end',
    '',
  ].join('\n');
}

function stageLines({ inputs, driverSize, lengthUm, switches }: Stage, conditions: StageConditions): string[] {
  const cmos = new Cmos(CARD_NODE_NM);
  const root = addOpenLevels(cmos, 'in', 'tree', treeLevels(inputs), 1);
  cmos.inverter('drive', root);
  cmos.inverter('wire0', 'drive', driverSize);

  const nodes = [...range(WIRE_SECTIONS).map((section) => `wire${section}`), 'out'];
  const sectionOhms = Math.max(LEAST_OHMS, (conditions.resistanceOhmPerUm * lengthUm) / WIRE_SECTIONS);
  const sectionFf = (conditions.capacitanceFfPerUm * lengthUm) / WIRE_SECTIONS;
  for (const section of range(WIRE_SECTIONS)) {
    cmos.lines.push(`r${section} ${nodes[section]} ${nodes[section + 1]} ${sectionOhms}`);
    cmos.capacitor(nodes[section], sectionFf / 2);
    cmos.capacitor(nodes[section + 1], sectionFf / 2);
  }
  // The next stage is one of the switches. The others are spread along the wire, which puts their centre here.
  const idle = switches - 1;
  if (idle > 0) {
    for (const [levels, share] of SHARES_BY_OPEN_LEVELS.entries()) {
      const end = addOpenLevels(cmos, nodes[1 + (levels % 2)], `idle${levels}_`, levels, share * idle);
      addPassGate(cmos, end, '0', false, share * idle);
    }
  }
  return cmos.lines;
}

/** A way through `count` trees side by side. Each level has an open pass gate and a shut one. Returns its last node. */
function addOpenLevels(cmos: Cmos, from: string, prefix: string, levels: number, count: number): string {
  let node = from;
  for (const level of range(levels)) {
    const next = `${prefix}${level}`;
    addPassGate(cmos, next, node, true, count);
    addPassGate(cmos, next, '0', false, count);
    node = next;
  }
  return node;
}

function addPassGate(cmos: Cmos, output: string, input: string, isOpen: boolean, count: number): void {
  cmos.transistor('n', output, isOpen ? 'vdd' : '0', input, count);
  cmos.transistor('p', output, isOpen ? '0' : 'vdd', input, count);
}

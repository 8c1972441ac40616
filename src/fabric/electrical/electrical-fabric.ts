import { sum } from '../../base/arrays.js';
import { blankFigures } from '../../cells/figures.js';
import type { Target } from '../../cells/target.js';
import { sumOverSlots } from '../../cells/tile.js';
import { type Hardware, hardwareOf } from '../../device/hardware.js';
import { supplyFactors } from '../../device/supply.js';
import { treeLevels } from '../../device/stage.js';
import type { FabricShape } from '../fabric.js';
import type { RoutingGraph } from '../routing-graph.js';
import { tileMemoryBits } from '../slot-layout.js';
import { type Census, censusOf, type NodeClass } from './census.js';
import { ClockNetwork } from './clock-network.js';
import { firstTileOf, NodeFigures } from './node-figures.js';

/** Means over an array, for estimates that know no route. */
export interface TypicalDelays {
  /** For a wire one tile long, and for each tile more. */
  wirePs: number;
  extraTilePs: number;
  /** What every connection takes apart from its wires: the driver at its source, and the multiplexer at its pin. */
  inputPs: number;
  /** What the outputs and inputs of tiles add to that, for a connection that leaves its tile. */
  betweenTilesPs: number;
}

type Role = NodeClass['role'];

export type ArrayClocking = Pick<FabricShape, 'contexts' | 'phases'>;

export type FabricArea = Record<'routing' | 'clock' | 'memory', number>;

/** The pitch lengthens the wires, whose larger drivers widen the pitch. Each round leaves little of the error. */
const PITCH_ROUNDS = 6;

/** The delay, energy and area of everything round the cells of one array. */
export class ElectricalFabric {
  /** Tiles are square, and share the array's area equally. */
  readonly pitchUm: number;
  readonly areaUm2: FabricArea;
  readonly leakageNw: number;
  readonly clock: ClockNetwork;
  /** Of one configuration bit that changes between contexts. */
  readonly bitSwitchEnergyFj: number;
  readonly census: Census;
  /** Of each class of the census. */
  readonly classDelaysPs: number[];
  private readonly figures: NodeFigures;
  private readonly classEnergiesFj: number[];

  constructor(
    graph: RoutingGraph,
    target: Target,
    { contexts, phases = 1 }: ArrayClocking,
    readonly hardware: Hardware = hardwareOf(target),
  ) {
    const { grid, tile } = graph;
    const { process, fixed, supplyV } = hardware;
    this.census = censusOf(graph);
    const { classes } = this.census;
    const routingBits = sum(classes.map(({ count, inputs }) => count * treeLevels(inputs)));
    const memory = priceMemory(
      hardware,
      grid.tileCount * tileMemoryBits(tile, contexts, phases),
      routingBits,
      contexts,
    );
    const cellUm2 = sumOverSlots(tile, (kind) => blankFigures(kind, hardware).areaUm2);

    const figuresAt = (pitchUm: number): NodeFigures =>
      new NodeFigures(hardware, pitchUm, target.architecture.routing.driverSize);
    const hasDelayLines = target.architecture.clocking?.unequalPhases ?? false;
    const registers = sumOverSlots(tile, ({ type }) => Number(!type.combinational));
    const clockKind = { clocks: target.cell.phased?.phases ?? 1, phases, hasDelayLines, registers };
    const clockAt = (pitchUm: number): ClockNetwork => new ClockNetwork(grid, hardware, pitchUm, clockKind);
    const areaAt = (pitchUm: number): FabricArea => {
      const figures = figuresAt(pitchUm);
      const routing = sum(classes.map((node) => node.count * figures.areaUm2(node)));
      return { routing, clock: clockAt(pitchUm).areaUm2(), memory: memory.areaUm2 };
    };
    let pitchUm = 0;
    for (let round = 0; round < PITCH_ROUNDS; round++) {
      pitchUm = Math.sqrt(cellUm2 + sum(Object.values(areaAt(pitchUm))) / grid.tileCount);
    }

    this.pitchUm = pitchUm;
    this.areaUm2 = areaAt(pitchUm);
    this.clock = clockAt(pitchUm);
    this.figures = figuresAt(pitchUm);
    this.classDelaysPs = classes.map((node) => this.figures.delayPs(node));
    this.classEnergiesFj = classes.map((node) => this.figures.energyFj(node));

    const factors = supplyFactors(process, process.supply.nominalV, supplyV);
    const leakageByArea = fixed.routing?.leakageNwPerUm2 ?? process.driver.leakageNwPerUm2;
    const transistorsNw = (this.areaUm2.routing + this.areaUm2.clock) * leakageByArea.value;
    this.leakageNw = factors.leakage * (transistorsNw + memory.leakageNw);
    const bitSwitch = fixed.contexts?.bitSwitchEnergyFj ?? process.contexts.bitSwitchEnergyFj;
    this.bitSwitchEnergyFj = factors.energy * bitSwitch.value;
  }

  /** A connection takes the sum of this over its nodes, its source and its pin included. */
  delayPs(node: number): number {
    return this.classDelaysPs[this.census.classOf[node]];
  }

  /** Of one transition on a node. */
  energyFj(node: number): number {
    return this.classEnergiesFj[this.census.classOf[node]];
  }

  typicalDelays(): TypicalDelays {
    const totalOf = (roles: Role[], valueOf: (node: NodeClass) => number): number =>
      sum(this.census.classes.filter(({ role }) => roles.includes(role)).map((node) => node.count * valueOf(node)));
    const delayOf = (node: NodeClass): number => this.figures.delayPs(node);
    const meanPs = (...roles: Role[]): number => totalOf(roles, delayOf) / (totalOf(roles, () => 1) || 1);
    const firstTilesPs = totalOf(['wire'], (wire) => delayOf(firstTileOf(wire)));
    const extraTiles = totalOf(['wire'], ({ length }) => length - 1);
    return {
      wirePs: firstTilesPs / totalOf(['wire'], () => 1),
      extraTilePs: extraTiles > 0 ? (totalOf(['wire'], delayOf) - firstTilesPs) / extraTiles : 0,
      inputPs: meanPs('source', 'inputPad') + (meanPs('crossbar') || meanPs('sink', 'outputPad')),
      betweenTilesPs: meanPs('tileOutput') + meanPs('tileInput'),
    };
  }
}

/** The bits are those of one context. A fixed figure holds for bits of both kinds. */
function priceMemory(
  { process, fixed }: Hardware,
  cellBits: number,
  routingBits: number,
  contexts: number,
): { areaUm2: number; leakageNw: number } {
  const { bitAreaUm2, bitLeakageNw, routingBitAreaUm2, routingBitLeakageNw } = process.memory;
  const cellBit = { bitAreaUm2, bitLeakageNw, ...fixed.memory };
  const routingBit = {
    bitAreaUm2: routingBitAreaUm2 ?? bitAreaUm2,
    bitLeakageNw: routingBitLeakageNw ?? bitLeakageNw,
    ...fixed.memory,
  };
  const totalOf = (figure: keyof typeof cellBit): number =>
    contexts * (cellBits * cellBit[figure].value + routingBits * routingBit[figure].value);
  const selector = fixed.contexts?.bitSelectAreaUm2 ?? process.contexts.bitSelectAreaUm2;
  const selectorsUm2 = contexts > 1 ? contexts * (cellBits + routingBits) * selector.value : 0;
  return { areaUm2: totalOf('bitAreaUm2') + selectorsUm2, leakageNw: totalOf('bitLeakageNw') };
}

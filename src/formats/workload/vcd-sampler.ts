import { listNames } from '../../base/errors.js';
import type { VectorTiming } from '../vcd.js';
import { VectorPacker } from './packed-vectors.js';
import type { VcdBinding } from './vcd-binding.js';
import type { Workload, WorkloadPorts } from './workload.js';

/** Limen writes times as whole picoseconds. */
const ROUNDING_PS = 1;

/** The level of a signal that is neither 0 nor 1. */
export const UNKNOWN_LEVEL = 2;
const BOTH_LEVELS = 0b11;

/**
 * Turns the changes of a design's inputs into vectors: at each edge of the clock, at the times that Limen's own
 * waveforms state, or else at each change.
 */
export class VcdSampler {
  /** The inputs and then the clock: as the changes so far leave them, and as they stood before this time. */
  private readonly levels: Uint8Array;
  private readonly settled: Uint8Array;
  /** The last vector. An unknown input keeps its value there. */
  private readonly vector: Uint8Array;
  /** For each input, a bit for each level: those that it has had, and those that a vector has caught. */
  private readonly had: Uint8Array;
  private readonly caught: Uint8Array;
  private readonly packer: VectorPacker;
  private readonly timing?: VectorTiming;
  private isChanged = false;
  private unknownVectors = 0;

  constructor(
    readonly binding: VcdBinding,
    private readonly ports: WorkloadPorts,
    private readonly file: string,
    timing?: VectorTiming,
  ) {
    const width = ports.inputs.length;
    this.levels = new Uint8Array(width + 1).fill(UNKNOWN_LEVEL);
    this.settled = this.levels.slice();
    this.vector = new Uint8Array(width);
    this.had = new Uint8Array(width);
    this.caught = new Uint8Array(width);
    this.packer = new VectorPacker(width, { file });
    this.timing = binding.clock ? undefined : timing;
  }

  /** `slot` is an input's number, or the number after the last for the clock. */
  set(slot: number, level: number): void {
    this.isChanged ||= this.levels[slot] !== level;
    this.levels[slot] = level;
  }

  /** Ends the present time. What it has left stands until `nextTime`. */
  advance(nextTime: number): void {
    const { levels, settled, had, timing, packer } = this;
    if (this.isChanged) {
      // A register takes what stood before its edge, and not what the edge itself has set off.
      if (this.isEdge()) this.take(settled);
      else if (!this.binding.clock && !timing && this.isNewVector()) this.take(levels);
      for (let input = 0; input < had.length; input++) had[input] |= 1 << levels[input];
      settled.set(levels);
      this.isChanged = false;
    }
    // A vector is taken as soon as it stands, since the waveform may end before the last one's interval does.
    const isDue = ({ count, everyPs }: VectorTiming): boolean =>
      packer.count < count && packer.count * everyPs + ROUNDING_PS < nextTime;
    while (timing && isDue(timing)) this.take(levels);
  }

  workload(fileName: string): Workload {
    const { scope, clock } = this.binding;
    const vectors = this.packer.packed();
    const source = { kind: 'vcd' as const, file: fileName, vectors: vectors.count, scope };
    return { vectors, source: clock ? { ...source, clock: clock.name } : source, warnings: this.warnings() };
  }

  private isEdge(): boolean {
    const clock = this.vector.length;
    const active = this.ports.clockEdge === 'falling' ? 0 : 1;
    return this.levels[clock] === active && this.settled[clock] === 1 - active;
  }

  private isNewVector(): boolean {
    const { levels, vector, packer } = this;
    return vector.some((last, input) => levels[input] !== UNKNOWN_LEVEL && (levels[input] !== last || !packer.count));
  }

  private take(levels: Uint8Array): void {
    const { vector, caught } = this;
    let isKnown = true;
    for (let input = 0; input < vector.length; input++) {
      caught[input] |= 1 << levels[input];
      if (levels[input] === UNKNOWN_LEVEL) isKnown = false;
      else vector[input] = levels[input];
    }
    if (!isKnown) this.unknownVectors++;
    this.packer.add(vector);
  }

  private warnings(): string[] {
    const { file, had, caught, unknownVectors, packer } = this;
    const { inputs } = this.ports;
    const unknown = inputs.filter((_, input) => caught[input] & (1 << UNKNOWN_LEVEL));
    const pulsed = inputs.filter((_, input) => had[input] & ~caught[input] & BOTH_LEVELS);
    const warnings: string[] = [];
    if (unknown.length > 0) {
      warnings.push(
        `${file}: in ${unknownVectors} of ${packer.count} vectors some of ${listNames(unknown)} are x or z; ` +
          'such an input keeps its last value, or is 0 if it has had none',
      );
    }
    if (pulsed.length > 0) {
      warnings.push(`${file}: ${listNames(pulsed)} took a value that no edge of the clock saw, so no vector has it`);
    }
    return warnings;
  }
}

import { sum } from '../base/arrays.js';

/** When the vectors stand on the inputs, which a clock cannot tell where a vector stays for several of its cycles. */
export interface VectorTiming {
  count: number;
  everyPs: number;
}

export interface Waveform {
  scope: string;
  names: readonly string[];
  /** The value of every signal at each step: 0, 1 or `x`. */
  steps: readonly (readonly (number | 'x')[])[];
  stepPs: number;
  /** If the steps differ in length, the lengths through which they cycle. `stepPs` is then their mean. */
  stepLengthsPs?: readonly number[];
  /** The first vector starts at the first step. */
  vectors: { count: number; steps: number };
}

/** A blank would end a name, and a leading dollar sign would start a command. */
export function vcdName(name: string): string {
  return name.replace(/[\s\p{Cc}]|^\$/gu, '_') || '_';
}

/** Reads the comment that `writeVcd` leaves. */
export function parseVectorTiming(comment: string): VectorTiming | undefined {
  const [, count, everyPs] = /^Limen: (\d+) vectors, one every (\d+(?:\.\d+)?) ps$/.exec(comment) ?? [];
  return count === undefined ? undefined : { count: Number(count), everyPs: Number(everyPs) };
}

export function writeVcd({ scope, names, steps, stepPs, stepLengthsPs = [stepPs], vectors }: Waveform): string {
  const codes = names.map((_, index) => `s${index.toString(36)}`);
  const lines = [
    '$timescale 1ps $end',
    `$comment Limen: ${vectors.count} vectors, one every ${vectors.steps * Math.max(1, stepPs)} ps $end`,
    `$scope module ${vcdName(scope)} $end`,
    ...names.map((name, index) => `$var wire 1 ${codes[index]} ${vcdName(name)} $end`),
    '$upscope $end',
    '$enddefinitions $end',
  ];
  const lengthsPs = stepLengthsPs.map((lengthPs) => Math.max(1, lengthPs));
  const timeOf = (step: number): string => {
    const rounds = Math.floor(step / lengthsPs.length);
    return `#${Math.round(rounds * sum(lengthsPs) + sum(lengthsPs.slice(0, step % lengthsPs.length)))}`;
  };
  steps.forEach((values, step) => {
    lines.push(timeOf(step));
    for (const [index, value] of values.entries()) {
      if (step === 0 || value !== steps[step - 1][index]) lines.push(`${value}${codes[index]}`);
    }
  });
  return `${lines.join('\n')}\n${timeOf(steps.length)}\n`;
}

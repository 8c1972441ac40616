import { range } from '../../base/arrays.js';
import { InputError } from '../../base/errors.js';
import { type Circuit, type CircuitOptions, clockSource } from '../circuit.js';
import type { ElementGate } from './element.js';
import { GATE_KINDS, type GateKind, type RtdStack, stackFunction } from './gates.js';

export interface Diodes {
  unitAreaUm2: number;
  peakV: number;
  /** Of one unit area. */
  peakUa: number;
  capacitanceFfPerUm2: number;
  transistorCapacitanceFf: number;
  clockV: number;
  phasePs: number;
  localSigma: number;
  stacks: Record<GateKind, RtdStack>;
}

/** The current at the full clock voltage, over the peak's. None is published. */
const VALLEY_SHARE = 0.2;

/**
 * An element, or one of its gates. The diode's curve has the published peak. No HFET model is public, so each
 * transistor is a smooth switch on its input's voltage, with the capacitance of a gate.
 */
export function mobileCircuit(
  element: readonly ElementGate[],
  control: ArrayLike<number>,
  diodes: Diodes,
  { conditions, draw, part }: CircuitOptions,
): Omit<Circuit, 'figuresFrom'> {
  if (part !== undefined && !Object.hasOwn(GATE_KINDS, part)) {
    throw new InputError(`an element has no gate "${part}"; it has ${Object.keys(GATE_KINDS).join(', ')}`);
  }
  const kind = part as GateKind | undefined;
  const gates: readonly ElementGate[] = kind
    ? [{ name: 'out', kind, stage: 0, inputs: range(GATE_KINDS[kind].inputs).map((pin) => ({ pin })) }]
    : element;
  const { phasePs, peakV } = diodes;
  const highV = conditions.supplyV ?? diodes.clockV;
  const clocks = range(gates[gates.length - 1].stage + 1).map((stage) => `clk${stage + 1}`);
  const lines = [
    `.func rtd(u) {${diodes.peakUa}u * (u / ${peakV} * exp((1 - (u / ${peakV}) * (u / ${peakV}) * (u / ${peakV}) * (u / ${peakV})) / 4) + ${VALLEY_SHARE} * u * u * u / ${diodes.clockV ** 3})}`,
    `.func hfet(u) {0.5 + 0.5 * tanh((u - ${0.43 * highV}) / 0.03)}`,
    `vhigh high 0 ${highV}`,
    ...clocks.map((node, stage) => clockSource(node, highV, (stage + 1.5) * phasePs, phasePs, phasePs, 4 * phasePs)),
  ];
  const varied = (area: number): string =>
    Math.max(0, area + conditions.mismatch * diodes.localSigma * Math.sqrt(area) * draw()).toFixed(5);
  for (const { name, kind: own, stage, inputs } of gates) {
    const { above, below } = diodes.stacks[own];
    const sources = inputs.map((input) =>
      'pin' in input
        ? `p${input.pin}`
        : 'gate' in input
          ? gates[input.gate].name
          : control[input.control]
            ? 'high'
            : '0',
    );
    const nodes = [
      clocks[stage],
      ...above.slice(1).map((_, index) => `${name}_a${index}`),
      name,
      ...below.slice(1).map((_, index) => `${name}_b${index}`),
      '0',
    ];
    [...above, ...below].forEach(([area, ...branches], index) => {
      const top = nodes[index];
      const bottom = nodes[index + 1];
      const switched = branches.flatMap((branch, input) =>
        branch > 0 && sources[input] !== '0' ? [{ branch, gate: sources[input] }] : [],
      );
      const effective = (scale: (value: number) => string): string =>
        [scale(area), ...switched.map(({ branch, gate }) => `${scale(branch)} * hfet(v(${gate}))`)].join(' + ');
      lines.push(
        `b${name}${index} ${top} ${bottom} i=(${effective(varied)}) * rtd(v(${top}) - ${bottom === '0' ? 0 : `v(${bottom})`})`,
      );
      lines.push(`c${name}${index} ${top} ${bottom} ${area * diodes.unitAreaUm2 * diodes.capacitanceFfPerUm2}f`);
      switched.forEach(({ gate }, branch) =>
        lines.push(`c${name}${index}_${branch} ${gate} 0 ${diodes.transistorCapacitanceFf}f`),
      );
    });
  }
  return {
    lines,
    highV,
    periodPs: 4 * phasePs,
    edgePs: 1.5 * phasePs,
    samplePs: (clocks.length + 1.7) * phasePs,
    supplies: clocks,
    probes: [clocks[0], ...gates.slice(0, -1).map(({ name }) => name.toLowerCase())],
    table: kind && stackFunction(diodes.stacks[kind]),
  };
}

import { range } from '../../base/arrays.js';
import { InputError } from '../../base/errors.js';
import { type Circuit, type CircuitOptions, clockSource } from '../circuit.js';
import { type ElementGate, type InputReader, PHASES, readGateInput } from './element.js';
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
  /** The current at the full clock voltage, over the peak's. */
  valleyShare: number;
  stacks: Record<GateKind, RtdStack>;
}

/** A transistor is half on at this share of the clock's voltage, and turns over within about this many volts. */
const SWITCHING_SHARE = 0.43;
const SWITCHING_WIDTH_V = 0.03;
/** In phases: when the first clock is half way up, and how long after the last stage's turn the output is read. */
const EDGE_PHASES = 1.5;
const SAMPLE_PHASES = 1.7;

/** The currents of a diode of unit area and of a transistor's switch, as functions of a voltage `u`. */
function deviceFunctions({ peakUa, peakV, clockV, valleyShare }: Diodes, highV: number): string[] {
  const ratio = `u / ${peakV}`;
  const fourthPower = range(4)
    .map(() => `(${ratio})`)
    .join(' * ');
  const peak = `${ratio} * exp((1 - ${fourthPower}) / 4)`;
  const valley = `${valleyShare} * u * u * u / ${clockV ** 3}`;
  return [
    `.func rtd(u) {${peakUa}u * (${peak} + ${valley})}`,
    `.func hfet(u) {0.5 + 0.5 * tanh((u - ${SWITCHING_SHARE * highV}) / ${SWITCHING_WIDTH_V})}`,
  ];
}

/** One gate's stack, from its clock to ground. `sources` has the node of each input; `varied` samples an area. */
function stackLines(
  { name, kind, stage }: ElementGate,
  sources: readonly string[],
  diodes: Diodes,
  varied: (area: number) => string,
): string[] {
  const { above, below } = diodes.stacks[kind];
  const nodes = [
    clockNode(stage),
    ...above.slice(1).map((_, index) => `${name}_a${index}`),
    name,
    ...below.slice(1).map((_, index) => `${name}_b${index}`),
    '0',
  ];
  return [...above, ...below].flatMap(([area, ...branches], index) => {
    const top = nodes[index];
    const bottom = nodes[index + 1];
    const switched = branches.flatMap((branch, input) =>
      branch > 0 && sources[input] !== '0' ? [{ branch, gate: sources[input] }] : [],
    );
    const areas = [varied(area), ...switched.map(({ branch, gate }) => `${varied(branch)} * hfet(v(${gate}))`)];
    const bottomV = bottom === '0' ? '0' : `v(${bottom})`;
    return [
      `b${name}${index} ${top} ${bottom} i=(${areas.join(' + ')}) * rtd(v(${top}) - ${bottomV})`,
      `c${name}${index} ${top} ${bottom} ${area * diodes.unitAreaUm2 * diodes.capacitanceFfPerUm2}f`,
      ...switched.map(({ gate }, branch) => `c${name}${index}_${branch} ${gate} 0 ${diodes.transistorCapacitanceFf}f`),
    ];
  });
}

function clockNode(stage: number): string {
  return `clk${stage + 1}`;
}

/**
 * An element, or one of its gates. The diode's curve has the published peak. No HFET model is public, so each
 * transistor is a smooth switch on its input's voltage, with the capacitance of a gate.
 */
export function mobileCircuit(
  element: readonly ElementGate[],
  control: ArrayLike<number>,
  diodes: Diodes,
  { conditions, draw, part, periodPs = PHASES * diodes.phasePs }: CircuitOptions,
): Circuit {
  if (part !== undefined && !Object.hasOwn(GATE_KINDS, part)) {
    throw new InputError(`an element has no gate "${part}"; it has ${Object.keys(GATE_KINDS).join(', ')}`);
  }
  const kind = part as GateKind | undefined;
  const gates: readonly ElementGate[] = kind
    ? [{ name: 'out', kind, stage: 0, inputs: range(GATE_KINDS[kind].inputs).map((pin) => ({ pin })) }]
    : element;
  const phasePs = periodPs / PHASES;
  const highV = conditions.supplyV ?? diodes.clockV;
  const clocks = range(gates[gates.length - 1].stage + 1).map(clockNode);
  const clockShape = { highV, risePs: phasePs, highPs: phasePs, periodPs };
  const varied = (area: number): string =>
    Math.max(0, area + conditions.mismatch * diodes.localSigma * Math.sqrt(area) * draw()).toFixed(5);
  const nodes: InputReader<string> = {
    pin: (pin) => `p${pin}`,
    gate: (gate) => gates[gate].name,
    control: (bit) => (control[bit] ? 'high' : '0'),
  };
  const sourcesOf = ({ inputs }: ElementGate): string[] => inputs.map((input) => readGateInput(input, nodes));
  return {
    lines: [
      // Under a slow clock, a step of the default tolerance can jump the moment at which a gate decides.
      '.options chgtol=1e-17 trtol=1 reltol=1e-4',
      ...deviceFunctions(diodes, highV),
      `vhigh high 0 ${highV}`,
      ...clocks.map((node, stage) => clockSource(node, { ...clockShape, edgePs: (stage + EDGE_PHASES) * phasePs })),
      ...gates.flatMap((gate) => stackLines(gate, sourcesOf(gate), diodes, varied)),
    ],
    highV,
    periodPs,
    edgePs: EDGE_PHASES * phasePs,
    samplePs: (clocks.length + SAMPLE_PHASES) * phasePs,
    supplies: clocks,
    probes: [clocks[0], ...gates.slice(0, -1).map(({ name }) => name.toLowerCase())],
    table: kind && stackFunction(diodes.stacks[kind]),
    figuresFrom: () => ({}),
  };
}

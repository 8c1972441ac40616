import { bitLength, listAt, range } from '../base/arrays.js';
import { type Fabric, INITIAL_BIT, REGISTERED_BIT, USED_BIT } from './fabric.js';

/** The modules share one file, and the multiplexers of a blank array form loops. */
const WAIVED_WARNINGS = ['DECLFILENAME', 'UNOPTFLAT'];

const MULTIPLEXER = `// A selection past the last choice gives 0.
module fabric_mux #(parameter BITS = 1) (input [BITS-1:0] selection, input [(1<<BITS)-1:0] choices, output out);
  assign out = choices[selection];
endmodule`;

function cellModule({ target: { cell }, bitsPerTile, controlOffset, phaseOffset }: Fabric): string {
  const phaseBits = bitsPerTile - phaseOffset;
  const buses = `input [${bitsPerTile - 1}:0] cfg, input [${cell.pinCount - 1}:0] pin`;
  const phasePort = phaseBits > 0 ? `input [${phaseBits - 1}:0] phase, ` : '';
  const enable = phaseBits > 0 ? `if (rst || phase == cfg[${bitsPerTile - 1}:${phaseOffset}]) ` : '';
  return `module fabric_cell (input clk, input rst, ${phasePort}input first, ${buses}, output out);
  wire [${cell.controlBits - 1}:0] control = cfg[${phaseOffset - 1}:${controlOffset}];
  wire unused_initial = cfg[${INITIAL_BIT}]; // It comes in as \`first\`, from the last context.
  wire value;
${cell.verilog().replace(/^/gm, '  ')}
  wire result = cfg[${USED_BIT}] & value;
  reg held;
  always @(posedge clk) ${enable}held <= rst ? first : result;
  assign out = ${cell.register === 'always' ? 'held' : `cfg[${REGISTERED_BIT}] ? held : result`};
endmodule`;
}

/** A register that counts the cycles since reset, round and round. */
function counter(name: string, count: number): string[] {
  return [
    `  reg [${bitLength(count - 1) - 1}:0] ${name};`,
    `  always @(posedge clk) ${name} <= rst || ${name} == ${count - 1} ? 0 : ${name} + 1;`,
  ];
}

function titleComment({ target, shape: { width, height, channelWidth, contexts, phases = 1 } }: Fabric): string {
  // The name is the user's, and must not be able to end the comment, or to start it as a tool's directive does.
  const name = target.architecture.name.replace(/[^\w.-]/g, '_');
  const clocking = phases > 1 ? `${phases} clock phases` : `${contexts} context(s)`;
  return `// Array ${name}: ${width}x${height} cells, channel width ${channelWidth}, ${clocking}`;
}

function lintDirectives(state: 'on' | 'off'): string[] {
  return WAIVED_WARNINGS.map((warning) => `// verilator lint_${state} ${warning}`);
}

/** The cells, pads and wires that no multiplexer can choose. Linters pass a signal that is read by one named unused. */
function unreadNodes({ graph }: Fabric): number[] {
  const isRead = new Uint8Array(graph.nodeCount);
  for (let node = graph.firstWire; node < graph.nodeCount; node++) {
    for (const fanin of listAt(graph.fanins, node)) isRead[fanin] = 1;
  }
  return range(graph.firstPin).filter((node) => !isRead[node]);
}

/** The blank array as synthesizable Verilog-2005. */
export function writeFabricVerilog(fabric: Fabric): string {
  const { graph, grid, shape, bitsPerContext } = fabric;
  const net = (node: number): string => {
    if (node >= graph.firstOutputPad) return `pad_out[${node - graph.firstOutputPad}]`;
    return node >= graph.firstInputPad && node < graph.firstWire
      ? `pad_in[${node - graph.firstInputPad}]`
      : graph.nodeName(node).replace('.', '_');
  };
  const pads = `input [${grid.padCount - 1}:0] pad_in, output [${grid.padCount - 1}:0] pad_out`;
  const lines = [
    titleComment(fabric),
    ...lintDirectives('off'),
    MULTIPLEXER,
    cellModule(fabric),
    `module fabric (input clk, input rst, input [${fabric.bitCount - 1}:0] cfg, ${pads});`,
  ];
  if (shape.contexts > 1) {
    lines.push(
      ...counter('current', shape.contexts),
      `  wire [${bitsPerContext - 1}:0] active = cfg[current * ${bitsPerContext} +: ${bitsPerContext}];`,
    );
  }
  const { phases = 1 } = shape;
  if (phases > 1) lines.push(...counter('phase', phases));
  const clocking = phases > 1 ? 'clk, rst, phase' : 'clk, rst';
  const slice = (start: number, end: number): string => `${shape.contexts > 1 ? 'active' : 'cfg'}[${end - 1}:${start}]`;
  for (let node = 0; node < graph.firstOutputPad; node++) {
    if (node < graph.firstInputPad || node >= graph.firstWire) lines.push(`  wire ${net(node)};`);
  }
  for (let tile = 0; tile < grid.tileCount; tile++) {
    const pins = range(graph.pinCount)
      .map((pin) => net(graph.pinNode(tile, pin)))
      .reverse();
    // Cycle 0 follows the last context.
    const last = fabric.tileStart(shape.contexts - 1, tile);
    const first = `cfg[${last + USED_BIT}] & cfg[${last + INITIAL_BIT}]`;
    const bits = slice(fabric.tileStart(0, tile), fabric.tileStart(0, tile + 1));
    lines.push(
      `  fabric_cell ${grid.tileName(tile)} (${clocking}, ${first}, ${bits}, {${pins.join(', ')}}, ${net(tile)});`,
    );
  }
  for (let node = graph.firstWire; node < graph.nodeCount; node++) {
    const start = fabric.selectionStart[node];
    const end = fabric.selectionStart[node + 1];
    const sources = Array.from(listAt(graph.fanins, node), net).reverse();
    const padding = 2 ** (end - start) - sources.length - fabric.constantsOf(node);
    const choices = [
      ...(padding > 0 ? [`${padding}'b0`] : []),
      ...sources,
      fabric.constantsOf(node) === 2 ? "2'b10" : "1'b0",
    ];
    lines.push(
      end === start
        ? `  assign ${net(node)} = 1'b0;`
        : `  fabric_mux #(${end - start}) mux${node} (${slice(start, end)}, {${choices.join(', ')}}, ${net(node)});`,
    );
  }
  for (const node of unreadNodes(fabric)) lines.push(`  wire unused${node} = ${net(node)};`);
  return `${[...lines, 'endmodule', ...lintDirectives('on')].join('\n')}\n`;
}

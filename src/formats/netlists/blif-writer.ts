import { UniqueNames } from '../../base/names.js';
import { irredundantCover } from '../../logic/cover.js';
import { firstGate, type Netlist } from '../../logic/netlist.js';
import type { TruthTable } from '../../logic/truth-table.js';

/** BLIF's code for a latch whose initial value is not stated. */
const UNKNOWN_INITIAL = 3;

/** BLIF has no quoting, so the characters that would end a name become underscores. */
export function plainName(name: string): string {
  return name.replace(/[\s#\p{Cc}]|\\$/gu, '_') || '_';
}

function coverRows(table: TruthTable): string[] {
  if (table.variables === 0) return table.get(0) ? ['1'] : [];
  const cubes = irredundantCover(table);
  return cubes.length > 0 ? cubes.map((cube) => `${cube} 1`) : [`${'-'.repeat(table.variables)} 0`];
}

export function writeBlif(netlist: Netlist): string {
  const { inputs, outputs, registers, gates } = netlist;
  const unique = new UniqueNames();
  const ports = unique.claimSpelled([...inputs, ...outputs.map(({ name }) => name)], plainName);
  const outputNames = ports.slice(inputs.length);
  const inner = [...registers, ...gates].map(({ name }, index) => unique.claim(plainName(name ?? `n${index}`)));
  const names = [...ports.slice(0, inputs.length), ...inner];

  const lines = [
    `.model ${plainName(netlist.name)}`,
    ['.inputs', ...names.slice(0, inputs.length)].join(' '),
    `.outputs ${outputNames.join(' ')}`,
  ];
  // NIL is BLIF's name for the one global clock.
  const edge = netlist.clockEdge === 'falling' ? ' fe NIL' : '';
  registers.forEach(({ next, initial }, index) =>
    lines.push(`.latch ${names[next]} ${inner[index]}${edge} ${initial ?? UNKNOWN_INITIAL}`),
  );
  const covers = new Map<string, string[]>();
  gates.forEach(({ fanins, table }, index) => {
    const rows = covers.get(table.key) ?? coverRows(table);
    covers.set(table.key, rows);
    const nets = [...fanins, firstGate(netlist) + index].map((signal) => names[signal]);
    lines.push([`.names ${nets.join(' ')}`, ...rows].join('\n'));
  });
  outputs.forEach(({ signal }, index) => lines.push(`.names ${names[signal]} ${outputNames[index]}\n1 1`));
  return `${lines.join('\n')}\n.end\n`;
}

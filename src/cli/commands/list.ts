import { Command } from 'commander';
import { findFile, type ShippedKind, shippedNames } from '../../device/shipped.js';
import { readYaml } from '../../device/yaml-file.js';
import { type CommonFlags, formatTable, printResult } from '../terminal.js';

interface Entry {
  name: string;
  description: string;
  file: string;
}

export function listCommand(): Command {
  return new Command('list').action(listAction);
}

function listAction(flags: CommonFlags): void {
  const report = {
    architectures: entriesOf('arch'),
    devices: entriesOf('devices'),
    processes: entriesOf('processes'),
    flows: entriesOf('flows'),
  };
  const section = ([kind, entries]: [string, Entry[]]): string[] => [
    `${kind}:`,
    ...formatTable(entries.map(({ name, description }) => [`  ${name}`, description])),
  ];
  printResult(flags, report, () => Object.entries(report).flatMap(section));
}

function entriesOf(kind: ShippedKind): Entry[] {
  return shippedNames(kind).map((name) => {
    const file = findFile(kind, name);
    const { description } = readYaml(file).data as { description: string };
    return { name, description, file };
  });
}

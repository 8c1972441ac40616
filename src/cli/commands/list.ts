import { Command } from 'commander';
import { type CommonFlags, formatTable, printResult } from '../terminal.js';

export function listCommand(): Command {
  return new Command('list').action(async (flags: CommonFlags) => {
    const [{ findFile, shippedNames }, { readYaml }] = await Promise.all([
      import('../../device/shipped.js'),
      import('../../device/yaml-file.js'),
    ]);
    const entries = (kind: Parameters<typeof shippedNames>[0]): { name: string; description: string; file: string }[] =>
      shippedNames(kind).map((name) => ({
        name,
        description: (readYaml(findFile(kind, name)).data as { description: string }).description,
        file: findFile(kind, name),
      }));
    const report = { architectures: entries('arch'), devices: entries('devices'), flows: entries('flows') };
    printResult(flags, report, () =>
      Object.entries(report).flatMap(([kind, items]) =>
        items.length === 0
          ? []
          : [`${kind}:`, ...formatTable(items.map(({ name, description }) => [`  ${name}`, description]))],
      ),
    );
  });
}

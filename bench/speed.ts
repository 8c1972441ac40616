import { cpus } from 'node:os';
import {
  circuit,
  limen,
  runDesign,
  type Suite,
  synthesizeFile,
  type Usage,
  LAST_BITSTREAM,
  measure,
} from './harness.js';
import { Table } from './table.js';

const VECTORS = 1_000_000;

export const speed: Suite = (context) => {
  const processors = cpus();
  const machine = `${processors[0].model.trim()} (${process.arch}, ${processors.length} cores)`;
  const title = `Whole commands on ${machine}, under Node ${process.version}`;
  const table = new Table(title, ['Command', 'CPU seconds', 'Peak memory, MiB']);
  const record = (command: string, { cpuSeconds, mebibytes }: Usage): void =>
    table.row(`\`limen ${command}\``, cpuSeconds, mebibytes);

  record('run adder.v --arch fptla', runDesign(circuit(context, 'examples/adder'), 'fptla'));
  record('run alu4.blif --arch lut4', runDesign(circuit(context, 'mcnc20/alu4'), 'lut4'));
  record('run c6288.bench --arch fptla', runDesign(circuit(context, 'iscas85/c6288'), 'fptla'));
  record('run c880.bench --arch fptla', runDesign(circuit(context, 'iscas85/c880'), 'fptla'));

  const simulation = measure(['sim', LAST_BITSTREAM, '--random', String(VECTORS)], 'ignore');
  if (simulation.status !== 0) throw new Error(`limen sim: ${simulation.stderr}`);
  record(`sim c880/design.bit --random ${VECTORS}`, simulation);
  record('vary c880/design.bit', limen('vary', LAST_BITSTREAM));
  record('synth c3540.bench', synthesizeFile(circuit(context, 'iscas85/c3540')));
  return [table];
};

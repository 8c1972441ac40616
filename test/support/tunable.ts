import { mkdirSync, writeFileSync } from 'node:fs';
import { scratch } from './tools.js';

const STEP = `\`include "step.vh"
module step #(parameter WIDTH = 2) (input [WIDTH-1:0] a, output [WIDTH-1:0] y);
\`ifdef DOWN
  assign y = a - \`STEP * \`DOWN;
\`else
  assign y = a + \`STEP;
\`endif
endmodule
`;

/** A folder with a design that needs -I and heeds -D and -G, and a list that reads it at 3 bits. */
export function tunableFolder(more: Record<string, string> = {}) {
  const folder = scratch({ 'step.v': STEP, 'step.f': '+incdir+headers\n-GWIDTH=3\nstep.v\n', ...more });
  mkdirSync(`${folder}/headers`);
  writeFileSync(`${folder}/headers/step.vh`, '`define STEP 3\n');
  return folder;
}

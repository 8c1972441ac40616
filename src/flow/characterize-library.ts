import { SUPPLY_V, TEMPERATURE_C } from '../analysis/spice/cell-bench.js';
import { characterizeFlipFlop } from '../analysis/spice/characterize-flip-flop.js';
import { characterizeGate } from '../analysis/spice/characterize-gate.js';
import { flipFlopCircuits, gateCircuits } from '../analysis/spice/standard-cells.js';
import { LAYOUT } from '../cells/cell-row.js';
import type { Progress } from '../base/stage.js';
import { loadSpice } from '../engines/spice.js';
import { writeLiberty } from '../formats/liberty/writer.js';
import type { CellLibrary } from '../logic/cell-library.js';

const WIRE = { baseFf: 0.2, perSinkFf: 0.25 };

const HEADER = `Standard cells on the 65 nm Predictive Technology Model (Zhao and Cao, 2006), \
at ${SUPPLY_V} V and ${TEMPERATURE_C} C.
Written by: limen spice --write-liberty FILE

Simulated with ngspice: delays, slews (20% to 80%), input capacitances, internal energies and leakage.
An arc is the worst over the states of the other inputs; energy, capacitance and leakage are means.
Internal energy leaves out leakage and the load's CV^2/2. A gate's input that does not change the output spends none.
Setup and hold are where the clock-to-output delay has grown by 10%.

Assumed, since no cell has a layout:
- Area is counted in pitches of ${LAYOUT.heightUm} um x ${LAYOUT.pitchUm} um: \
one for each pair of fingers, one for each stage, one for the cell.
  That puts INV_X1 at 1.08 um2, NAND2_X1 at 1.44 and DFF_X1 at 7.92, \
near a commercial library (Kulkarni, 2015, Table 3.8).
- Sources and drains are ${LAYOUT.diffusionUm} um long. \
Wiring adds ${LAYOUT.wireFf.gate} fF to a gate finger and ${LAYOUT.wireFf.output} fF to a finger of a stage's output.
- The wire of a net is ${WIRE.baseFf} fF and ${WIRE.perSinkFf} fF for each sink.`;

/** Simulates every standard cell, and gives the library with its Liberty text. */
export async function characterizeLibrary(
  onProgress?: (progress: Progress) => void,
): Promise<{ library: CellLibrary; text: string }> {
  const engine = await loadSpice();
  const library: CellLibrary = { name: 'cells_65nm', supplyV: SUPPLY_V, wire: WIRE, gates: [], flipFlops: [] };
  const gates = gateCircuits();
  const flipFlops = flipFlopCircuits();
  for (const [index, cell] of gates.entries()) {
    onProgress?.({ stage: 'simulating gates', fraction: index / gates.length });
    library.gates.push(await characterizeGate(engine, cell));
  }
  for (const [index, cell] of flipFlops.entries()) {
    onProgress?.({ stage: 'simulating flip-flops', fraction: index / flipFlops.length });
    library.flipFlops.push(await characterizeFlipFlop(engine, cell));
  }
  return { library, text: writeLiberty(library, HEADER) };
}

import { Aig } from '../logic/aig.js';
import { cutRegisters, type Design, logicOf } from '../logic/design.js';

/**
 * A `.th` file has an input and an output for each register of its source. If `cut` is such a network, this gives both
 * designs without registers.
 */
export function cutForms(cut: Design, whole: Design): { cut: Design; whole: Design } | undefined {
  const isFlat = cut.network !== undefined && cut.registers.length === 0;
  if (!isFlat || whole.registers.length === 0) return undefined;
  const opened = cutRegisters(whole);
  if (cut.inputs.length === opened.inputs.length) return { cut: cutRegisters(cut), whole: opened };

  // Synthesis drops the registers that nothing reads. They stay as inputs, so the proof shows that nothing does.
  const known = new Set(cut.inputs);
  const registerInputs = opened.inputs.slice(whole.inputs.length);
  const dropped = registerInputs.filter((name) => !known.has(name));
  const hasTheRest = cut.inputs.length + dropped.length === opened.inputs.length;
  if (!hasTheRest || dropped.length === registerInputs.length) return undefined;
  const outputs = opened.outputs.filter(
    (_, index) => index < whole.outputs.length || known.has(registerInputs[index - whole.outputs.length]),
  );
  return { cut: withIdleInputs(cut, dropped), whole: { ...opened, outputs } };
}

function withIdleInputs(design: Design, names: readonly string[]): Design {
  const inputs = [...design.inputs, ...names];
  const aig = new Aig(inputs.length);
  const roots = aig.copyFrom(design.aig, aig.inputs().slice(0, design.inputs.length), logicOf(design).roots);
  const outputs = design.outputs.map(({ name }, index) => ({ name, literal: roots[index] }));
  return { name: design.name, aig, inputs, outputs, registers: [] };
}

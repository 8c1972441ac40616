export interface Waveform {
  scope: string;
  names: readonly string[];
  /** The value of every signal at each step: 0, 1 or `x`. */
  steps: readonly (readonly (number | 'x')[])[];
  stepPs: number;
}

/** A blank would end a name, and a leading dollar sign would start a command. */
function plain(name: string): string {
  return name.replace(/[\s\p{Cc}]|^\$/gu, '_') || '_';
}

export function writeVcd({ scope, names, steps, stepPs }: Waveform): string {
  const codes = names.map((_, index) => `s${index.toString(36)}`);
  const lines = [
    '$timescale 1ps $end',
    `$scope module ${plain(scope)} $end`,
    ...names.map((name, index) => `$var wire 1 ${codes[index]} ${plain(name)} $end`),
    '$upscope $end',
    '$enddefinitions $end',
  ];
  const timeOf = (step: number): string => `#${Math.round(step * Math.max(1, stepPs))}`;
  steps.forEach((values, step) => {
    lines.push(timeOf(step));
    for (const [index, value] of values.entries()) {
      if (step === 0 || value !== steps[step - 1][index]) lines.push(`${value}${codes[index]}`);
    }
  });
  return `${lines.join('\n')}\n${timeOf(steps.length)}\n`;
}

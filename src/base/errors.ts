export interface SourceLocation {
  file?: string;
  line?: number;
}

export function describeLocation({ file, line }: SourceLocation): string {
  if (file === undefined) return '';
  return line === undefined ? `${file}: ` : `${file}:${line}: `;
}

/** A file, option or argument is at fault. The command line exits with status 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly file?: string;
  readonly line?: number;

  constructor(cause: string, location: SourceLocation = {}) {
    super(describeLocation(location) + cause);
    this.file = location.file;
    this.line = location.line;
  }
}

/** The input is sound and the answer is no: it does not fit, route or prove. The command line exits with status 1. */
export class InfeasibleError extends Error {
  override readonly name = 'InfeasibleError';
}

/** The first few names, quoted, for a message. */
export function listNames(names: readonly string[], most = 6): string {
  const shown = names
    .slice(0, most)
    .map((name) => `"${name}"`)
    .join(', ');
  return names.length > most ? `${shown} and ${names.length - most} more` : shown;
}

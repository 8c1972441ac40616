import { z } from 'zod';
import type { OptionSchemas } from './arguments.js';

/** How a function that writes a folder tells of the files that were in its way. */
export interface FileWarningOptions {
  /** Hears of each file that is kept under a backup name or left alone. Without it, Node's `emitWarning` does. */
  onWarning?: (warning: string) => void;
}

export const FILE_WARNING_SCHEMAS: OptionSchemas<FileWarningOptions> = {
  onWarning: z.custom((value) => typeof value === 'function', 'expected a function'),
};

export function passOnWarnings(warnings: readonly string[], onWarning: FileWarningOptions['onWarning']): void {
  for (const warning of warnings) {
    if (onWarning) onWarning(warning);
    else process.emitWarning(warning, 'LimenWarning');
  }
}

import type { Tree } from '@yowasp/yosys';

export type VirtualFiles = Record<string, string | Uint8Array>;

export interface YosysResult {
  succeeded: boolean;
  log: string;
  /** Set if Yosys or ABC trapped, ran out of memory or broke an assertion, which is no fault of the input. */
  crash?: string;
  /** A file that the script wrote in its working folder. */
  read: (name: string) => Buffer | undefined;
}

function toTree(files: VirtualFiles): Tree {
  const root = Object.create(null) as Tree;
  for (const [path, content] of Object.entries(files)) {
    const parts = path.split('/');
    let folder = root;
    for (const part of parts.slice(0, -1)) {
      folder[part] ??= Object.create(null) as Tree;
      folder = folder[part] as Tree;
    }
    folder[parts[parts.length - 1]] = content;
  }
  return root;
}

/** Yosys refuses an input with an error of its own. A failure without one is a crash. */
function crashIn(log: string, trap?: string): string | undefined {
  const internal = /std::bad_alloc|[Oo]ut of memory|Assert `.*' failed.*/.exec(log)?.[0];
  if (internal !== undefined || log.includes('ERROR: ')) return internal;
  return trap ?? 'it gave no cause';
}

/** Runs the bundled Yosys on files held in memory. It sees nothing of the real file system. */
export async function runYosys(words: string[], files: VirtualFiles): Promise<YosysResult> {
  const yosys = await import('@yowasp/yosys');
  const chunks: Buffer[] = [];
  const collect = (bytes: Uint8Array | null): void => {
    if (bytes) chunks.push(Buffer.from(bytes));
  };
  let written: Tree | undefined;
  let trap: string | undefined;
  try {
    written = await yosys.runYosys(words, toTree(files), { stdout: collect, stderr: collect, decodeASCII: false });
  } catch (error) {
    if (!(error instanceof yosys.Exit)) trap = String(error);
  }
  const log = Buffer.concat(chunks).toString();
  return {
    succeeded: written !== undefined,
    log: trap === undefined ? log : `${log}\nERROR: Yosys stopped: ${trap}\n`,
    crash: written ? undefined : crashIn(log, trap),
    read: (name) => {
      const content = written?.[name];
      return typeof content === 'string' || content instanceof Uint8Array ? Buffer.from(content) : undefined;
    },
  };
}

import type { Tree } from '@yowasp/yosys';

export type VirtualFiles = Record<string, string | Uint8Array>;

export interface YosysResult {
  succeeded: boolean;
  log: string;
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

/** Runs the bundled Yosys on files held in memory. It sees nothing of the real file system. */
export async function runYosys(words: string[], files: VirtualFiles): Promise<YosysResult> {
  const yosys = await import('@yowasp/yosys');
  const chunks: Buffer[] = [];
  const collect = (bytes: Uint8Array | null): void => {
    if (bytes) chunks.push(Buffer.from(bytes));
  };
  let written: Tree | undefined;
  try {
    written = await yosys.runYosys(words, toTree(files), { stdout: collect, stderr: collect, decodeASCII: false });
  } catch (error) {
    if (!(error instanceof yosys.Exit)) chunks.push(Buffer.from(`\nERROR: Yosys stopped: ${String(error)}\n`));
  }
  return {
    succeeded: written !== undefined,
    log: Buffer.concat(chunks).toString(),
    read: (name) => {
      const content = written?.[name];
      return typeof content === 'string' || content instanceof Uint8Array ? Buffer.from(content) : undefined;
    },
  };
}

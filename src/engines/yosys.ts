import { stripVTControlCharacters } from 'node:util';
import type { Tree } from '@yowasp/yosys';

type YosysBuild = typeof import('@yowasp/yosys');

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
  return runBuild(await import('@yowasp/yosys'), words, files);
}

/** No line of JSON or RTLIL can start so, whatever the names in it. */
const FILE_MARK = '@file';
const WRITE_COMMAND = /^(write_json|write_rtlil) (\S+)$/;

/**
 * Runs commands, with only warnings and errors in the log. Yosys's file system copies a whole file at each write, which
 * takes many minutes for a large netlist, so netlists come out through standard output.
 */
export async function runYosysCommands(commands: readonly string[], files: VirtualFiles): Promise<YosysResult> {
  const script = commands.flatMap((command) => {
    const [, writer, name] = WRITE_COMMAND.exec(command) ?? [];
    return writer === undefined ? [command] : [`log -stdout -nolog ${FILE_MARK} ${name}`, writer];
  });
  const chunks: Buffer[] = [];
  const result = await runBuild(await import('@yowasp/yosys'), ['-q', '-p', script.join('; ')], files, chunks);
  const output = Buffer.concat(result.succeeded ? chunks : []);
  return { ...result, read: (name) => markedFile(output, name) ?? result.read(name) };
}

function markedFile(output: Buffer, name: string): Buffer | undefined {
  const heading = `${FILE_MARK} ${name}\n`;
  const start = output.indexOf(heading);
  if (start < 0) return undefined;
  const next = output.indexOf(`\n${FILE_MARK} `, start);
  return output.subarray(start + heading.length, next < 0 ? output.length : next + 1);
}

/** A newer Yosys, which has the SystemVerilog front end slang, or else the reason why it cannot be had. */
export type SlangEngine = { run: typeof runYosys } | { absence: 'not installed' | 'does not load' };

/** The package is optional, so the compiler must not look for it. */
const SLANG_PACKAGE = 'yosys-with-slang';
let slang: Promise<SlangEngine> | undefined;

export function loadSlang(): Promise<SlangEngine> {
  slang ??= startSlang();
  return slang;
}

async function startSlang(): Promise<SlangEngine> {
  const build = (await import(SLANG_PACKAGE).catch(() => undefined)) as YosysBuild | undefined;
  if (!build) return { absence: 'not installed' };
  // Left to itself, this build prints its progress in loading to standard output.
  const silent: object = { fetchProgress: () => undefined };
  try {
    await build.runYosys(undefined, {}, silent);
  } catch {
    // It uses WebAssembly instructions that older versions of Node lack.
    return { absence: 'does not load' };
  }
  return { run: (words, files) => runBuild(build, words, files) };
}

function collector(chunks: Buffer[]): (bytes: Uint8Array | null) => void {
  return (bytes) => {
    if (bytes) chunks.push(Buffer.from(bytes));
  };
}

/** Standard output goes into the log, unless `output` takes it. */
async function runBuild(
  yosys: YosysBuild,
  words: string[],
  files: VirtualFiles,
  output?: Buffer[],
): Promise<YosysResult> {
  const chunks: Buffer[] = [];
  const streams = { stdout: collector(output ?? chunks), stderr: collector(chunks) };
  let written: Tree | undefined;
  let trap: string | undefined;
  try {
    written = await yosys.runYosys(words, toTree(files), { ...streams, decodeASCII: false });
  } catch (error) {
    if (!(error instanceof yosys.Exit)) trap = String(error);
  }
  const log = stripVTControlCharacters(Buffer.concat(chunks).toString());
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

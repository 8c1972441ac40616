// Compiles each folder of src/kernels, which is AssemblyScript, to one WebAssembly module in dist/kernels.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';

/** Node 20 does not inline WebAssembly, so functions of up to this many expressions are inlined here. */
const MOST_INLINED = 250;
const MOST_INLINED_ONCE = 2000;
const FEATURES = ['SIMD128', 'BulkMemory', 'BulkMemoryOpt', 'NontrappingFPToInt', 'SignExt', 'MutableGlobals'];

async function compile(name) {
  let bytes;
  const words = [
    `src/kernels/${name}/index.ts`,
    ...['--outFile', 'kernel.wasm', '--optimizeLevel', '3', '--noAssert', '--debug'],
    ...['--enable', 'simd', '--runtime', 'stub', '--use', 'abort='],
  ];
  const { error } = await asc.main(words, { stderr: process.stderr, writeFile: (_, content) => (bytes = content) });
  if (error) process.exit(1);
  return bytes;
}

function inlined(bytes) {
  const module = binaryen.readBinary(bytes);
  module.setFeatures(FEATURES.reduce((features, name) => features | binaryen.Features[name], 0));
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setFlexibleInlineMaxSize(MOST_INLINED);
  binaryen.setOneCallerInlineMaxSize(MOST_INLINED_ONCE);
  binaryen.setAllowInliningFunctionsWithLoops(true);
  // Profiles then show the functions' names.
  binaryen.setDebugInfo(true);
  module.optimize();
  return module.emitBinary();
}

mkdirSync('dist/kernels', { recursive: true });
for (const entry of readdirSync('src/kernels', { withFileTypes: true })) {
  if (entry.isDirectory()) writeFileSync(`dist/kernels/${entry.name}.wasm`, inlined(await compile(entry.name)));
}

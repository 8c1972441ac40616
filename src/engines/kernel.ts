import { readFileSync } from 'node:fs';
import { packageUrl } from '../base/own-files.js';
import { InputError } from '../base/errors.js';
import { remembered } from '../base/recent.js';

/** A place in a kernel's memory. */
export type Address = number;

type NumberArray = Uint8Array | Uint16Array | Int16Array | Int32Array | Float32Array | Float64Array;

interface ArrayKind<Values> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer, start: number, length: number): Values;
}

/** What the kernel may call, by the name of the file that declares it. */
type HostFunctions = Record<string, Record<string, (...values: number[]) => unknown>>;

interface CommonExports {
  memory: { buffer: ArrayBuffer };
  allocate: (count: number, bytesEach: number) => Address;
}

/** Node's types leave WebAssembly out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: HostFunctions) => { exports: unknown };
};

const modules = new Map<string, object>();

function moduleOf(name: string): object {
  // From src/ as from dist/, this is the built file.
  const file = packageUrl(`dist/kernels/${name}.wasm`);
  return remembered(modules, name, () => new WebAssembly.Module(readFileSync(file)));
}

/** Numbers that lie in a kernel's memory. */
export interface SharedArray<Values> {
  address: Address;
  /** A view, which holds only until the kernel next allocates. */
  view: () => Values;
}

/** A fresh instance of one of the modules in `src/kernels`, with a memory of its own. */
export class Kernel<Calls> {
  readonly calls: Calls;
  private readonly common: CommonExports;

  /** `work` names what it does, for the message if that outgrows its memory. */
  constructor(name: 'place' | 'route', work: string, host: HostFunctions = {}) {
    const outOfMemory = (): never => {
      throw new InputError(`${work} needs more than the 4 GiB that WebAssembly can address, or more than is free`);
    };
    const { exports } = new WebAssembly.Instance(moduleOf(name), { ...host, memory: { outOfMemory } });
    this.calls = exports as Calls;
    this.common = exports as CommonExports;
  }

  /** Zeros. */
  array<Values>(kind: ArrayKind<Values>, length: number): SharedArray<Values> {
    const address = this.common.allocate(length, kind.BYTES_PER_ELEMENT);
    // An address past 2 GiB arrives as a negative number.
    return { address, view: () => new kind(this.common.memory.buffer, address >>> 0, length) };
  }

  copyOf(values: NumberArray): Address {
    const copy = this.array(values.constructor as ArrayKind<NumberArray>, values.length);
    copy.view().set(values);
    return copy.address;
  }
}

/** Node's own types leave WebAssembly out. */
declare const WebAssembly: {
  Module: new (bytes: ArrayBuffer) => object;
  compileStreaming: (source: Response | Promise<Response>) => Promise<object>;
};

/**
 * Lets this worker be stopped at any moment. Yosys loads by `compileStreaming`, for which V8 checks the module in
 * other threads. In Node 20 these go on reading it after the worker has ended, and that crashes the whole process.
 */
export function makeStoppable(): void {
  WebAssembly.compileStreaming = async (source): Promise<object> =>
    new WebAssembly.Module(await (await source).arrayBuffer());
}

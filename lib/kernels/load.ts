// The WebAssembly kernels, whose source is under kernels/ and which `npm run build` compiles into compiled.ts.
import * as compiled from "./compiled.ts";

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports?: object) => { exports: unknown };
};

/** A number that a kernel exports. */
export interface Global {
  value: number;
}

export interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

const modules = new Map<string, object>();

/** A new instance, with a memory of its own. `imports` is keyed by the name of the source file that declares each. */
export function instantiate<Exports>(name: keyof typeof compiled, imports?: object): Exports {
  const module = modules.get(name) ?? new WebAssembly.Module(Buffer.from(compiled[name], "base64"));
  modules.set(name, module);
  return new WebAssembly.Instance(module, imports).exports as Exports;
}

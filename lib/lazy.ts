import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

/** A library that is loaded on first use, from synchronous code, so that sites without it don't wait for it. */
export function lazy<Module>(name: string): () => Module {
  let module: Module | undefined;
  return () => {
    module ??= require(name) as Module;
    return module;
  };
}

import { createRequire } from "node:module";
import { once } from "./values.ts";

/**
 * A library that is loaded on first use, from synchronous code, so that sites without it don't wait for it.
 * `from` is the caller's `import.meta.url`.
 */
export function lazy<Module>(name: string, from: string = import.meta.url): () => Module {
  return once(() => createRequire(from)(name) as Module);
}

import { createRequire } from "node:module";
import { once } from "./values.ts";

/** Where the launcher's bundle lists the libraries that it holds, each with a function that runs it. */
export const LIBRARIES: unique symbol = Symbol.for("sitebuilder.libraries");

/**
 * A library that is loaded on first use, from synchronous code, so that sites without it don't wait for it.
 * `from` is the caller's `import.meta.url`.
 */
export function lazy<Module>(name: string, from: string = import.meta.url): () => Module {
  return once(() => {
    const bundled = (globalThis as { [LIBRARIES]?: Record<string, () => unknown> })[LIBRARIES]?.[name];
    return (bundled ? bundled() : createRequire(from)(name)) as Module;
  });
}

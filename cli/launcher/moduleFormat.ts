// A hook for Node's module loader, for a project that runs file by file. Where package.json has no `type`, tsx takes
// TypeScript for CommonJS, which has no top-level `await`. A file that needs that runs as an ES module, with its imports.
import type { ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";
import { bundle, isInstalled } from "../../lib/load/modules.ts";

const modules = new Set<string | undefined>();

export const resolve: ResolveHook = async (specifier, context, nextResolve) => {
  const found = await nextResolve(specifier, context);
  const path = /^file:.*\.[jt]sx?$/.test(found.url) && fileURLToPath(found.url);
  if (!path || isInstalled(path) || found.format?.startsWith("module")) return found;
  if (!modules.has(found.url) && !modules.has(context.parentURL) && !(await awaitsAtTopLevel(path)))
    return found;
  modules.add(found.url);
  return { ...found, format: "module" };
};

/** True if the file does, or one that it imports. */
function awaitsAtTopLevel(path: string): Promise<boolean> {
  return bundle({ entryPoints: [path], format: "cjs", packages: "external" }).then(
    () => false,
    (error) => /top-level await/i.test(error.message),
  );
}

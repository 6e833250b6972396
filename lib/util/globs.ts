import { lazy } from "./lazy.ts";

const picomatch = lazy<typeof import("picomatch")>("picomatch");

/**
 * Tests paths such as `a/b.txt` against globs. One that matches a folder covers all in it. A glob with no
 * slash matches at the top only, or as in .gitignore, anywhere.
 */
export function globMatcher(globs: string[], bareNames: "top" | "anywhere"): (path: string) => boolean {
  if (!globs.length) return () => false;
  const patterns = globs
    .map((glob) => glob.replace(/\/$/, ""))
    .map((glob) => (glob.includes("/") || bareNames === "top" ? glob.replace(/^\.?\//, "") : `**/${glob}`));
  return picomatch()([...patterns, ...patterns.map((glob) => `${glob}/**`)], { dot: true });
}

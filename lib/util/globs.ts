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

/**
 * Tests URLs against a glob that covers no more than it says: `/` is the home page alone, and `/blog/**` is a whole folder.
 * A page matches in any spelling, so `/about` matches `/about/`, `/about/index.html` and `/about.html`.
 */
export function urlMatcher(glob: string): (url: string) => boolean {
  const bare = (url: string): string => url.replace(/\/(index\.html)?$|\.html$/, "") || "/";
  const matches = picomatch()(
    [glob, bare(glob)].filter((form) => form === glob || !/[*?]/.test(form)),
    { dot: true },
  );
  return (url) => [url, bare(url), url.replace(/\/index\.html$/, "/")].some((spelling) => matches(spelling));
}

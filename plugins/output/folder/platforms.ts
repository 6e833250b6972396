import {
  decodeText,
  digest,
  encodePath,
  type Flags,
  type Page,
  type Problem,
} from "../../../lib/internal.ts";
import type { Contents } from "./contents.ts";
import type { EdgeFeatures } from "./hostFeatures.ts";

type Platform = NonNullable<Flags["platform"]>;

const NAMES = { netlify: "Netlify", cloudflare: "Cloudflare Pages", github: "GitHub Pages" };
/** Each kind of line that Cloudflare counts, and how many it takes. */
const CLOUDFLARE_LIMITS: [file: string, kind: string, line: RegExp, most: number][] = [
  ["_redirects", "redirects with plain paths", /^\s*\/(?!\S*(\*|\/:)|:)/, 2000],
  ["_redirects", "redirects with splats or placeholders", /^\s*(?=\/)\S*(\*|\/:)/, 100],
  ["_headers", "blocks", /^(\/|https?:)/, 100],
];

const hasHeaders = ({ headers }: EdgeFeatures): boolean =>
  [...headers.values()].some((set) => Object.keys(set).length);
/** `*` and `:` would start a splat or a placeholder. */
const literal = (url: string): string => encodePath(url).replaceAll("*", "%2A").replaceAll(":", "%3A");

/** For a folder that is written for no host in particular. */
export function describeLosses(features: EdgeFeatures, out: string): string[] {
  const lost = [...(hasHeaders(features) ? ["headers"] : []), ...features.settings];
  return lost.length
    ? [`Only in the policy, and not in ${out}: ${lost.join("; ")}. For another host, build with --platform.`]
    : [];
}

/** Adds a host's own files to the folder, and returns a warning for each thing that the host can't do. */
export function addPlatformFiles(
  contents: Contents,
  platform: Platform,
  pages: Page[],
  features: EdgeFeatures,
  basePath: string,
): Problem[] {
  const lost = [...features.settings, ...features.ofPages];
  const textOf = (name: string): string => {
    const own = contents.get(name)?.content ?? "";
    return typeof own === "string" ? own : decodeText(own.subarray(0, own.length));
  };
  /** Ours go first, since the author's may end in a line for every path. */
  const prepend = (name: string, entries: string[]): void => {
    const content = entries.join("") + textOf(name);
    contents.set(name, { content, filePath: `public/${name}`, version: digest(content) });
  };

  if (platform === "github") {
    // Without it, GitHub runs Jekyll on the folder, which drops names that start with `_`.
    prepend(".nojekyll", []);
    if (hasHeaders(features)) lost.push("headers");
    lost.push(
      ...["_redirects", "_headers"].filter((name) => contents.has(name)).map((name) => `public/${name}`),
    );
  } else {
    const files = {
      _redirects: redirectLines(pages, platform, basePath),
      _headers: headerBlocks(features, basePath),
    };
    for (const name of ["_redirects", "_headers"] as const) {
      if (files[name].length) prepend(name, files[name]);
    }
    for (const [name, kind, pattern, most] of platform === "cloudflare" ? CLOUDFLARE_LIMITS : []) {
      const { length } = textOf(name)
        .split("\n")
        .filter((line) => pattern.test(line));
      if (length > most)
        lost.push(
          `more than ${most.toLocaleString("en-US")} ${kind} in ${name}, which has ${length.toLocaleString("en-US")}`,
        );
    }
  }
  return lost.map((what) => ({ message: `not carried over to ${NAMES[platform]}: ${what}`, kind: what }));
}

function redirectLines(pages: Page[], platform: Platform, basePath: string): string[] {
  return pages.flatMap(({ url, aliases }) =>
    aliases.flatMap((alias) => {
      // Netlify ignores a trailing slash, and Cloudflare does not.
      const isFolder = platform === "cloudflare" && alias !== "/" && !/\.[a-z][a-z0-9]*$/i.test(alias);
      const paths = isFolder ? [alias.replace(/\/$/, ""), alias.replace(/\/?$/, "/")] : [alias];
      return paths.map((path) => `${literal(basePath + path)} ${literal(basePath + url)} 301\n`);
    }),
  );
}

/** Hosts add up the blocks that match, so each header is written once: for the largest folder whose files all have it. */
function headerBlocks({ headers }: EdgeFeatures, basePath: string): string[] {
  const foldersOf = (url: string): string[] =>
    [...url.matchAll(/\//g)].map(({ index }) => url.slice(0, index + 1));
  const linesOf = (set: Record<string, string>): string[] =>
    Object.entries(set).map(([name, value]) => `  ${name}: ${value}\n`);
  const shared = new Map<string, string[]>();
  const sizes = new Map<string, number>();
  for (const [url, set] of headers) {
    for (const folder of foldersOf(url)) {
      shared.set(
        folder,
        linesOf(set).filter((line) => shared.get(folder)?.includes(line) ?? true),
      );
      sizes.set(folder, (sizes.get(folder) ?? 0) + 1);
    }
  }
  for (const [folder, size] of sizes) if (size === 1) shared.delete(folder);

  const blocks = new Map<string, Set<string>>();
  for (const [url, set] of headers) {
    for (const line of linesOf(set)) {
      const folder = foldersOf(url).find((folder) => shared.get(folder)?.includes(line));
      const own = literal(basePath + url);
      // Both hosts serve `/a.html` at `/a` too.
      const paths = folder
        ? [`${literal(basePath + folder)}*`]
        : [own, own.replace(/(?<=\/)index\.html$|\.html$/, "")];
      for (const path of paths) blocks.set(path, (blocks.get(path) ?? new Set<string>()).add(line));
    }
  }
  return [...blocks].map(([path, lines]) => `${path}\n${[...lines].join("")}`);
}

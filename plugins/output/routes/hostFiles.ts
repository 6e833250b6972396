// Reads `_redirects` and `_headers`, the two files that Netlify and Cloudflare Pages take.
import { type Asset, BuildError, decodePath, decodeText, type Problem } from "../../../lib/internal.ts";

import { PathPattern } from "./PathPattern.ts";

export const REDIRECTS_URL = "/_redirects";
export const HEADERS_URL = "/_headers";

export type Place = Required<Pick<Problem, "file" | "line">>;

export interface RedirectLine {
  place: Place;
  from: PathPattern;
  /** Percent-encoded for a redirect. Decoded for any other status, where it names a file of the site. */
  to: PathPattern;
  status: number;
  /** Whether it wins over a file at the same path. */
  force: boolean;
}

export interface HeaderBlock {
  path: PathPattern;
  /** A header with no value is removed. */
  headers: { place: Place; name: string; value?: string }[];
}

/** What is wrong with the two files. */
export class Findings {
  /** Lines that can't be honoured. */
  readonly faults: Problem[] = [];
  /** Lines that do no harm, but have no effect either. */
  readonly notes: Problem[] = [];

  /** Returns undefined if `work` calls `cannot`. */
  attempt<T>(place: Place, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      this.faults.push(...error.problems.map((problem) => ({ ...problem, ...place })));
      return undefined;
    }
  }

  noEffect(place: Place, why: string, hint: string): void {
    this.notes.push({
      ...place,
      message: `this line has no effect: ${why}`,
      hint,
      kind: "line with no effect",
    });
  }
}

export function cannot(why: string, hint = "Change or remove the line."): never {
  throw new BuildError({
    message: `this line can't be honoured: ${why}`,
    hint,
    kind: "line that can't be honoured",
  });
}

export const isRedirect = (status: number): boolean => [301, 302, 303, 307, 308].includes(status);

const HEADER_NAME = /^[\w!#%&'*+.^`|~-]+$/;
export const HOSTS_OWN_HEADER = /^(content-length|transfer-encoding|connection|etag)$/i;
const FULL_URL = /^(https?:)?\/\/([^/?#]*)/i;
const FORM = "Write FROM TO STATUS, such as /old/* /new/:splat 301.";

/** `origin` is the site's own, if it is known. */
export function readRedirects(file: Asset, origin: string | undefined, findings: Findings): RedirectLine[] {
  return linesOf(file).flatMap(
    ([text, place]) =>
      findings.attempt(place, () => {
        const [source = "", ...rest] = text.replace(/\s#.*/, "").split(/\s+/).filter(Boolean);
        const used = rest[0]?.match(/(?<=(?:^|[/=]):)[a-z]\w*/gi) ?? [];
        const from = patternOf(source, origin, place, findings, used);
        return from && { place, from, ...destinationOf(rest, from) };
      }) ?? [],
  );
}

function destinationOf(words: string[], from: PathPattern): Pick<RedirectLine, "to" | "status" | "force"> {
  const condition = words.find((word) => /^[\w-]+=/.test(word))?.split("=")[0];
  if (condition) cannot(`it depends on "${condition}", and only the path can be matched`);
  const [target, code = "301", extra] = words;
  if (!target) return cannot("it has no destination", FORM);
  const status = Number(/^([2-5]\d\d)!?$/.exec(code)?.[1]);
  if (extra || !(isRedirect(status) || status === 200 || status >= 400))
    cannot(`"${extra ?? code}" is not a status such as 200, 301, 302 or 404`, FORM);

  const isExternal = /^([a-z][a-z\d+.-]*:|\/\/)/i.test(target);
  if (!isExternal && !/^\/(?!\\)/.test(target)) cannot("its destination must start with / or https://", FORM);
  if (isExternal && !isRedirect(status))
    cannot("it proxies to another host", "Redirect there with 302, or use the proxy setting.");
  if (target.includes(":splat") && !from.names.includes("splat")) cannot("it uses :splat, but has no *");
  const to = isRedirect(status)
    ? PathPattern.parseTarget(target, from.names, (text) => text.replace(/[^!-~]/gu, encodeURIComponent))
    : PathPattern.parseTarget(target.replace(/[?#].*/, ""), from.names, decodePath);
  if (isExternal && to.names.length && !/^(https?:)?\/\/[^/?#\\]+[/?#]/i.test(String(to.tokens[0])))
    cannot("a visitor's path could choose the host", "Put a / between the host and the first placeholder.");
  return { to, status, force: code.endsWith("!") };
}

export function readHeaders(file: Asset, origin: string | undefined, findings: Findings): HeaderBlock[] {
  const blocks: HeaderBlock[] = [];
  let headers: HeaderBlock["headers"] | undefined;
  for (const [text, place] of linesOf(file)) {
    findings.attempt(place, () => {
      if (/^(\/|\*|https?:\/\/)/i.test(text)) {
        headers = [];
        const path = patternOf(text, origin, place, findings);
        if (path) blocks.push({ path: new PathPattern(path.tokens, true), headers });
      } else if (headers) headers.push({ place, ...headerOf(text) });
      else cannot("no path stands above it", "Start each block with a path, such as /*.");
    });
  }
  return blocks;
}

function headerOf(text: string): { name: string; value?: string } {
  const [, removed, written = removed, value] = /^!\s*([^\s:]+)$|^([^:]+?)\s*:\s*(.*)$/.exec(text) ?? [];
  if (!written) return cannot("it is neither a path nor a header", "Write Name: value.");
  const name = written.toLowerCase();
  if (name === "basic-auth")
    cannot(
      "Basic-Auth is Netlify's own login",
      "Remove it, and set SITEBUILDER_PASSWORD or the access setting.",
    );
  if (!HEADER_NAME.test(name)) cannot(`${name}: is not a valid header name`);
  if (HOSTS_OWN_HEADER.test(name)) cannot(`${name}: is set for you`);
  if (/[^\t -~]/.test(value ?? "")) cannot(`${name}: must be ASCII text on one line`);
  return { name, value };
}

/** Undefined for a full URL on another host, which no request to this site can match. */
function patternOf(
  text: string,
  origin: string | undefined,
  place: Place,
  findings: Findings,
  used?: string[],
): PathPattern | undefined {
  const [start = "", scheme, host] = FULL_URL.exec(text) ?? [];
  if (scheme && start.toLowerCase() !== origin) {
    findings.noEffect(
      place,
      `it is for ${scheme}//${host}`,
      "To apply it here, start it with the path alone.",
    );
    return undefined;
  }
  const path = (scheme ? text.slice(start.length) || "/" : text).replace(/#.*/, "").replace(/^\*/, "/*");
  if (!path.startsWith("/")) cannot("its path must start with /");
  if (path.includes("?")) cannot("it depends on the query, and only the path can be matched");
  const pattern = PathPattern.parse(path, decodePath, used);
  if (/\/:[a-z][^/]*:[a-z]/i.test(path)) cannot("a placeholder shares its segment with another");
  if (new Set(pattern.names).size < pattern.names.length) cannot("it has two splats, or a placeholder twice");
  return pattern;
}

/** Without blank lines and comments. */
function linesOf({ bytes, filePath }: Asset): [text: string, place: Place][] {
  return decodeText(bytes)
    .split("\n")
    .map((text, index): [string, Place] => [text.trim(), { file: filePath, line: index + 1 }])
    .filter(([text]) => text && !text.startsWith("#"));
}

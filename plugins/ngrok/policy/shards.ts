import { BuildError, digest, encodePath, formatSize } from "../../../lib/internal.ts";
import type { Route } from "../answers/Route.ts";
import { batches, celString, firstOf, PATH } from "../spec/cel.ts";
import { budget } from "../spec/limits.ts";
import type { Rule } from "../spec/Policy.ts";
import { chooseByPath, overPaths } from "./matching.ts";

export interface Shard {
  /** Named by its content, so that a shard in use never has to change. */
  url: string;
  text: string;
  routes: Route[];
}

const keyOf = (route: Route): string => encodePath(route.url);

/**
 * Splits routes into runs of neighbouring URLs whose policies, as `write` gives them, fit in `limit` bytes.
 * If the limit is only a `guess`, a route too large for it gets a shard to itself.
 */
export function splitIntoShards(
  routes: Route[],
  { limit, guess }: { limit: number; guess: boolean },
  siteId: string,
  write: (routes: Route[]) => string,
): Shard[] {
  const split = (run: Route[]): Shard[] => {
    const mayFit = run.length < 2 || run.reduce((sum, route) => sum + route.bytes, 0) <= limit;
    const text = mayFit ? write(run) : undefined;
    if (text && (Buffer.byteLength(text) <= limit || (guess && run.length < 2))) {
      return [{ url: `https://sb-${siteId.slice(0, 8)}-${digest(text)}.internal`, text, routes: run }];
    }
    if (run.length < 2) throw tooLarge(run[0], Buffer.byteLength(text ?? ""), limit);
    const cut = cutPoint(run);
    return [...split(run.slice(0, cut)), ...split(run.slice(cut))];
  };
  return split(routes.toSorted((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1)));
}

/**
 * Cuts near the middle, at the URL with the lowest hash. Sizes play no part, and a new page seldom has
 * the lowest hash, so the cuts stay put and an edit changes only the shard that holds it.
 */
function cutPoint(run: Route[]): number {
  const from = Math.max(1, Math.floor(run.length * 0.35));
  const hashes = run
    .slice(from, Math.max(from + 1, Math.ceil(run.length * 0.65)))
    .map((route) => digest(route.url));
  return from + hashes.indexOf(hashes.toSorted()[0] ?? "");
}

function tooLarge(route: Route | undefined, bytes: number, limit: number): BuildError {
  return new BuildError({
    file: route?.filePath,
    message: `${route?.url} needs a shard of ${formatSize(bytes)}, with the 404 page that each holds, but shardBytes is ${formatSize(limit)}`,
    hint: "Raise shardBytes, make the file smaller, or serve it from assetOrigin.",
  });
}

/** Forwards each request to the shard whose range of URLs holds its path. */
export function forwardingRules(shards: Shard[]): Rule[] {
  const starts = shards.map(({ routes: [first] }, index) => (index && first ? keyOf(first) : ""));
  const forward = (url: string): Rule["actions"] => [{ type: "forward-internal", config: { url } }];
  const inRange = (path: string, index: number): boolean =>
    path >= (starts[index] ?? "") && !(path >= (starts[index + 1] ?? "\uffff"));

  // A route's other spellings may sort into another shard's range.
  const strays = shards
    .map(({ url, routes }, index) => ({
      value: [url],
      paths: routes.flatMap((route) => route.paths).filter((path) => !inRange(path, index)),
    }))
    .filter(({ paths }) => paths.length);
  const strayRule = {
    name: "Shards, by path",
    expressions: overPaths(strays.flatMap(({ paths }) => paths)),
    actions: forward(chooseByPath(strays)),
  };

  const arms = shards.map(({ url }, index) => {
    const [low = "", high] = starts.slice(index);
    return `${PATH} >= ${celString(low)}${high ? ` && ${PATH} < ${celString(high)}` : ""} ? ${celString(url)} : `;
  });
  const byRange = Array.from(
    batches(arms, (arm) => arm.length, budget.terms),
    firstOf,
  );
  return [...(strays.length ? [strayRule] : []), { name: "Shards", actions: forward(byRange.join("")) }];
}

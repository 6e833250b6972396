// The access record is a comment in the policy, and ngrok does not promise to keep those. So the endpoint's metadata holds a
// summary. It is too small to say what has changed, but it can prove that nothing has opened.
import { Audience, digest, groupBy } from "../../../lib/internal.ts";
import type { AccessRecord } from "../answers/AccessRecord.ts";
import type { Served } from "../answers/served.ts";

/** Every later release must read this. */
export interface AccessSummary {
  format: 1;
  isFenced: boolean;
  hasAllowList: boolean;
  /** The digest of who is on each list. */
  lists?: string;
  /** By the digest of an audience's key: digests of its URLs, and unless it is the public, of its URLs and their content. */
  audiences: Record<string, [urls: string, contents?: string]>;
}

/** As many as fit in an endpoint's metadata beside the rest. */
const MOST_AUDIENCES = 60;
const short = (text: string): string => digest(text).slice(0, 8);

function digestsOf(readers: Map<Served, Audience>): [Audience, AccessSummary["audiences"][string]][] {
  return [...groupBy(readers.keys(), (served) => readers.get(served) as Audience)].map(([audience, own]) => {
    const digestOf = (lineOf: (served: Served) => string): string => short(own.map(lineOf).sort().join("\n"));
    const urls = digestOf(({ href, output }) => `${href} ${output?.filePath}`);
    return [
      audience,
      audience.isPublic ? [urls] : [urls, digestOf(({ source }) => urls + source?.().content)],
    ];
  });
}

export function summarize(
  readers: Map<Served, Audience>,
  { isFenced, allowed, lists }: AccessRecord,
): AccessSummary {
  const entries = digestsOf(readers).map(([{ key }, digests]) => [short(key), digests]);
  // With too many, one entry that never matches makes every audience count as changed.
  const audiences = entries.length > MOST_AUDIENCES ? { all: ["", "unknown"] } : Object.fromEntries(entries);
  return {
    format: 1,
    isFenced,
    hasAllowList: allowed.length > 0,
    lists: short(JSON.stringify(lists ?? {})),
    audiences,
  };
}

/**
 * A page can open only by leaving one audience and entering a wider one, which changes the digests of both. Returns true
 * if that may have happened. With no summary, all of `liveAudiences` count as changed.
 */
export function mayHaveOpened(
  readers: Map<Served, Audience>,
  live: AccessSummary | undefined,
  liveAudiences: Audience[],
): boolean {
  const now = digestsOf(readers);
  const gained = now.filter(([{ key }, [urls]]) => live?.audiences[short(key)]?.[0] !== urls);
  const lost = Object.entries(live?.audiences ?? {}).flatMap(([id, [, contents]]) => {
    // An audience that is gone can't be named from its digest, and may have been narrower than any other.
    const [audience = Audience.NOBODY, digests] = now.find(([{ key }]) => short(key) === id) ?? [];
    return contents && contents !== digests?.[1] ? audience : [];
  });
  return (live ? lost : liveAudiences).some((before) => gained.some(([after]) => !after.isWithin(before)));
}

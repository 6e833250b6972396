import { Audience, encodePath, groupBy } from "../../../lib/internal.ts";
import { entriesOf, listsOf, membersOf } from "../settings/members.ts";
import type { Settings } from "../settings/options.ts";

/** Who may see what, as data. A policy carries it, so that the next deploy can compare. Every later release must read it. */
export interface AccessRecord {
  /** Whether only some IP addresses or countries get in. */
  isFenced: boolean;
  /** The addresses and domains on the allow-list, a domain as `@example.com`. */
  allowed: string[];
  /** Who is on each list, as `listsOf` gives it. Absent where that is not known. */
  lists?: Record<string, string[]>;
  /** The globs of `access.public`. */
  public: string[];
  /** Encoded URLs, by the key of their audience. Any other URL behind the login is for all whom that admits. */
  urls: Record<string, string[]>;
}

/** Undefined for a site that keeps nobody out. */
export function recordOf(
  routes: { url: string; audience: Audience; implied?: boolean }[],
  { access, ips, countries }: Settings,
): AccessRecord | undefined {
  const isFenced = Boolean(ips.allow ?? countries.allow);
  if (!access && !isFenced) return undefined;
  const grouped = routes.filter(({ audience, implied }) => audience.groups.length && !implied);
  const audiences = [...groupBy(grouped, ({ audience }) => audience.key)].map(([key, own]) => [
    key,
    own.map(({ url }) => encodePath(url)),
  ]);
  return {
    isFenced,
    allowed: entriesOf(access && membersOf(access, Audience.ALLOWED)),
    lists: access ? listsOf(access) : {},
    public: access?.public ?? [],
    urls: Object.fromEntries(audiences),
  };
}

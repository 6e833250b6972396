import { type Data, Page, parseDate } from "../../lib/internal.ts";
import { fillPlaceholders } from "../../lib/model/permalinks.ts";
import { urlOfSource } from "../../lib/util/urls.ts";
import type { OldPage } from "./OldSite.ts";

const ENDINGS = [":slug", ":filename", ":title"];

/** Finds what a folder's pages have in common, for its `_defaults.yaml`. */
export class Sharing {
  /** By folder under `site/`, with its last slash. */
  readonly defaults = new Map<string, Data>();

  constructor(pages: OldPage[], isBlog: boolean) {
    const folders = new Set(
      pages.flatMap(({ to }) =>
        [...to.replace(/\/index\.\w+$/, "").matchAll(/\//g)].map(({ index }) => to.slice(0, index + 1)),
      ),
    );
    for (const folder of [...folders].sort()) {
      const inside = pages.filter(({ to }) => to.startsWith(folder));
      const inherited = this.inheritedBy(folder);
      const shared: Data = {};
      if (isBlog && !inherited.tags && inside.every(({ isPost }) => isPost)) shared.tags = ["post"];
      const fits = (pattern: unknown): number =>
        inside.filter((page) => urlBy(page, pattern) === page.url).length;
      const best = commonest(inside.flatMap(patternsOf));
      if (inside.every(({ lists }) => !lists) && fits(best) > Math.max(1, fits(inherited.permalink)))
        shared.permalink = best;
      const feedId = inside[0]?.feedId;
      if (
        feedId &&
        /:(url|path)$/.test(feedId) &&
        feedId !== inherited.feedId &&
        inside.every((page) => page.feedId)
      )
        shared.feedId = feedId;
      if (Object.keys(shared).length) this.defaults.set(folder, shared);
    }
  }

  inheritedBy(path: string): Data {
    return Object.assign(
      {},
      ...[...this.defaults].flatMap(([folder, values]) => (path.startsWith(folder) ? values : [])),
    );
  }
}

/** The URL that a build gives a page under a permalink, or under none. */
export function urlBy({ to, date, values: { title, slug } }: OldPage, pattern: unknown): string | undefined {
  if (typeof pattern !== "string") return urlOfSource(`site/${to}`);
  try {
    return fillPlaceholders(
      pattern,
      new Page(`site/${to}`, "", { title: title as string, slug, date: date ? parseDate(date) : undefined }),
    );
  } catch {
    return undefined;
  }
}

/** The patterns that give a page its URL. */
function patternsOf(page: OldPage): string[] {
  const [year, month, day] = page.date?.slice(0, 10).split("-") ?? [];
  const dated = page.url.replace(
    new RegExp(`/${year}(/${month}(/${day})?)?(?=/)`),
    (_, hasMonth, hasDay) => `/:year${hasMonth ? "/:month" : ""}${hasDay ? "/:day" : ""}`,
  );
  return ENDINGS.map((ending) => dated.replace(/[^/]+?(?=(\/|\.html)$)/, ending)).filter(
    (pattern) => urlBy(page, pattern) === page.url,
  );
}

function commonest(texts: string[]): string | undefined {
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0];
}

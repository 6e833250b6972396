// Adds a reader's own posts to a blog's lists, each where its date puts it.
import { all, pathOf } from "./_dom.ts";
import { type Copy, type Each, inSite, parsed } from "./_lists.ts";

/** What holds a list's items: the whole list, or one year of it. */
const HOLDERS: Record<string, string> = { posts: ".posts", years: ".year" };

const linkIn = (element: Element): string =>
  pathOf(all<HTMLAnchorElement>("a[href]", element)[0] ?? location);
const yearOf = (holder: Element): unknown => holder.querySelector(":scope > h2")?.textContent;

export function addPosts(copy: Copy | undefined, each: Each): void {
  each("[data-stretch]", (end) => {
    const { tag, folder, from, below, pinnedFirst } = JSON.parse(String(end.dataset.stretch));
    const selector = String(HOLDERS[String(end.dataset.form)]);
    const within = end.parentElement as HTMLElement;
    const rankOf = (item: Element): number =>
      pinnedFirst && item.matches("[data-pinned]")
        ? Number.POSITIVE_INFINITY
        : Date.parse(all<HTMLTimeElement>("time", item)[0]?.dateTime ?? "") || Number.NEGATIVE_INFINITY;
    for (const added of all("[data-added]", within)) added.remove();
    const listed = new Set(all(`:scope > ${selector} li`, within).map(linkIn));

    const posts = all("[data-rank]", parsed(Object.values(copy?.lists ?? {}).join("")));
    for (const post of posts) {
      const [holder] = all(selector, post).map((found) => document.adoptNode(found));
      const item = holder?.querySelector("li");
      if (!holder || !item || listed.has(linkIn(item))) continue;
      const rank =
        pinnedFirst && "pinned" in post.dataset ? Number.POSITIVE_INFINITY : Number(post.dataset.rank);
      const belongs = tag
        ? post.dataset.tags?.split(" ").includes(tag)
        : linkIn(item).startsWith(`${pathOf({ pathname: inSite(folder) })}/`);
      if (!belongs || rank < Number(from) || rank >= Number(below)) continue;

      const holders = all(`:scope > ${selector}`, within);
      const home = holders.find((other) => yearOf(other) === yearOf(holder));
      (home ? item : holder).dataset.added = "";
      const older = (home ? all("li", home) : holders).find((other) => rankOf(other) < rank);
      if (!home) (older ?? end).before(holder);
      else if (older) older.before(item);
      else all("li", home).at(-1)?.after(item);
    }
    for (const notice of all(":scope > .empty", within))
      notice.hidden = all("[data-added]", within).length > 0;
  });
}

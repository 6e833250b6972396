// Draws the sidebar from a reader's lists.
import { all, make, pathOf } from "./_dom.ts";
import { type Copy, type Each, given, parsed } from "./_lists.ts";
import { keepPlace } from "./_navigation.ts";

const child = (item: Element, name: string): HTMLElement | undefined => all(`:scope > ${name}`, item)[0];
const itemsOf = (list: Element): HTMLElement[] => all(":scope > li", list);

/** Moves the entries of one list into another. A folder that both have becomes one, with the page of whichever has that. */
function merge(into: Element, from: Element): void {
  const items = new Map(itemsOf(into).map((item) => [item.dataset.name, item]));
  for (const item of itemsOf(from)) {
    const twin = items.get(item.dataset.name) ?? item;
    items.set(item.dataset.name, twin);
    if (twin === item) continue;
    const [link, fold] = ["a", "details"].map((name) => child(twin, name) ?? child(item, name));
    const [ours, theirs] = [twin, item].map((one) => child(one, "details > ul"));
    if (ours && theirs) merge(ours, theirs);
    if (link) fold?.querySelector("summary span")?.replaceChildren(String(link.textContent));
    twin.classList.add(...item.classList);
    Object.assign(twin.dataset, item.dataset);
    twin.replaceChildren(...[link, fold].flatMap((part) => part ?? []));
  }
  const { compare } = new Intl.Collator("en", { numeric: true });
  const orderOf = ({ dataset }: HTMLElement): number => Number(dataset.order ?? Number.MAX_VALUE);
  const nameOf = ({ dataset }: HTMLElement): string => dataset.name ?? "";
  into.replaceChildren(
    ...[...items.values()].sort((a, b) => orderOf(a) - orderOf(b) || compare(nameOf(a), nameOf(b))),
  );
}

function treeOf(lists: string[], isSignedIn: boolean): HTMLElement {
  const [tree = make("ul", {}), ...others] = lists.flatMap((html) => {
    const list = child(parsed(html).body, "ul");
    // What they may open is in their own lists.
    for (const locked of list && isSignedIn ? all("[data-locked]", list) : []) locked.remove();
    return list ?? [];
  });
  for (const other of others) merge(tree, other);
  return tree;
}

/** The page's own link to the full list, and the lists that are drawn in its place. */
let fallback: Node[] | undefined;
let drawn: string | undefined;
let keeping: { save(): void; stop: AbortController } | undefined;

/** Calls `onMissing` if the page, or the one that was asked for, may be newer than the copy. */
export function drawTree(
  copy: Copy | undefined,
  each: Each,
  isSignedIn: boolean,
  onMissing: () => void,
): void {
  each("[data-tree]", (place) => {
    const box = place.closest<HTMLElement>(".sidebar") ?? place;
    const lists = Object.values(copy?.lists ?? {});
    fallback ??= [...place.childNodes];
    const wanted = [copy?.failed, isSignedIn, ...lists].join();
    if (wanted === drawn) return;
    drawn = wanted;
    // With no copy, a reader has just signed out, and the names of their folds must go too.
    if (copy) keeping?.save();
    keeping?.stop.abort();
    keeping = undefined;
    const tree = treeOf(lists, isSignedIn);
    place.replaceChildren(...(copy?.failed && !lists.length ? fallback : tree.childNodes));
    if (!lists.length) return;
    const here = pathOf(location);
    const current = all<HTMLAnchorElement>("a", place).find(
      (link) => link.origin === location.origin && !link.hash && pathOf(link) === here,
    );
    if (current) current.ariaCurrent = "page";
    else if ("inTree" in given) onMissing();
    const stop = new AbortController();
    keeping = { save: keepPlace(box, stop.signal), stop };
  });
  each(".near ul", (list) => {
    onMissing();
    suggest(list);
  });
}

const pairsOf = (text: string): Set<string> =>
  new Set(
    (text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).flatMap((word) =>
      [...` ${word}`].map((letter, at, letters) => letter + (letters[at + 1] ?? " ")),
    ),
  );

/** From 0 to 1: how many of their pairs of letters two texts share. */
function likeness(a: string, b: string): number {
  const [ours, theirs] = [pairsOf(a), pairsOf(b)];
  return (2 * [...ours].filter((pair) => theirs.has(pair)).length) / (ours.size + theirs.size || 1);
}

/** On the 404 page: the pages of the sidebar whose name or title is most like the last part of the address. */
function suggest(list: HTMLElement): void {
  const nameOf = (path: string): string => path.replace(/.*\/|\.md$/g, "");
  const asked = pathOf(location);
  const near = all<HTMLAnchorElement>("[data-tree] a:not(:has(.lock))")
    .map((link) => {
      const names = [nameOf(pathOf(link)), String(link.textContent)];
      const score = Math.max(...names.map((name) => likeness(name, nameOf(asked))));
      return { link, score, rank: score + likeness(pathOf(link), asked) / 2 };
    })
    .filter(({ score }) => score >= 0.55)
    .sort((a, b) => b.rank - a.rank)
    .slice(0, 3);
  list.replaceChildren();
  for (const { link } of near) list.appendChild(make("li", {})).append(link.cloneNode(true));
  (list.parentElement as HTMLElement).hidden = !near.length;
}

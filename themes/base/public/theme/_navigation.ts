import { all, make, stored, targetOf } from "./_dom.ts";

/** A heading above this line, in pixels from the top of the window, is being read. */
const READING_LINE = 150;

/** Marks the heading that is being read, and keeps its link in view. Where the list is folded, its summary names that heading. */
export function contents(box: HTMLElement): void {
  const links = all<HTMLAnchorElement>("a", box);
  const headings = links.map(targetOf);
  const [fold] = all<HTMLDetailsElement>("details", box);
  const name = make("span", { ariaHidden: true });
  fold?.firstElementChild?.append(name);
  const mark = (): void => {
    const isAtEnd = scrollY + innerHeight > document.documentElement.scrollHeight - 4;
    const tops = headings.map((heading) =>
      heading?.offsetParent ? heading.getBoundingClientRect().top : Number.NaN,
    );
    // The heading that was asked for wins, for as long as it is as far up as it can go.
    const asked = headings.indexOf(targetOf(location));
    const top = tops[asked] ?? -1;
    const at =
      top >= 0 && top < (isAtEnd ? innerHeight : READING_LINE)
        ? asked
        : tops.findLastIndex((top) => top < (isAtEnd && scrollY ? innerHeight : READING_LINE));
    for (const [index, link] of links.entries()) link.ariaCurrent = index === at ? "true" : null;
    const link = links[at];
    name.textContent = link && !link.offsetParent ? link.textContent : "";
    const place = link?.offsetParent ? link.offsetTop - box.scrollTop : 0;
    if (place < 0 || place > box.clientHeight - 40) box.scrollTop += place - box.clientHeight / 2;
  };
  for (const event of ["scroll", "hashchange", "resize"]) addEventListener(event, mark);
  fold?.addEventListener("toggle", mark);
  addEventListener("click", ({ target }) => fold?.contains(target as Node) || fold?.removeAttribute("open"));
  mark();
}

/** While the sidebar is open over the page, the focus stays in it. */
export function holdFocus(box: HTMLElement): void {
  const isOpen = (): boolean => box.matches(":popover-open");
  const stops = (): HTMLElement[] => all("a, summary", box).filter((stop) => stop.checkVisibility());
  box.addEventListener("toggle", () => {
    for (const behind of all(".column")) behind.inert = isOpen();
    if (isOpen()) (stops().find(({ ariaCurrent }) => ariaCurrent) ?? stops()[0])?.focus();
  });
  addEventListener("keydown", (event) => {
    if (event.key !== "Tab" || !isOpen()) return;
    event.preventDefault();
    const list = stops();
    list
      .at((list.indexOf(document.activeElement as HTMLElement) + (event.shiftKey ? -1 : 1)) % list.length)
      ?.focus();
  });
  // A wider window has no button to close it with.
  addEventListener("resize", () => isOpen() && !all(".fold")[0]?.offsetParent && box.hidePopover());
}

/** A fold's name is the titles that lead to it. */
const nameOf = (fold?: Element | null): string =>
  fold ? `${nameOf(fold.parentElement?.closest("details"))}/${fold.firstChild?.textContent}` : "";

/** Keeps the sidebar's open groups and its scroll position from one page to the next, until `signal` says that its entries change. */
export function keepPlace(box: HTMLElement, signal?: AbortSignal): () => void {
  const folds = all<HTMLDetailsElement>("details", box);
  let [top, open] = JSON.parse(stored("sidebar", undefined, "sessionStorage") ?? "[0,{}]");
  for (const fold of folds)
    fold.open =
      Boolean(fold.parentElement?.querySelector("[aria-current]")) || (open[nameOf(fold)] ?? fold.open);
  const keepInView = (): void => {
    box.scrollTop = top;
    const at = all("ul [aria-current]", box)[0]?.getBoundingClientRect().top ?? 100;
    if (at < 60 || at > innerHeight - 20) box.scrollTop += at - innerHeight / 2;
  };
  const save = (): void => {
    open = Object.fromEntries(folds.map((fold) => [nameOf(fold), fold.open]));
    stored("sidebar", JSON.stringify([top, open]), "sessionStorage");
  };
  keepInView();
  box.ontoggle = keepInView;
  // A hidden sidebar, as on a phone, has no scroll position.
  box.onscroll = () => {
    if (box.clientHeight) top = box.scrollTop;
  };
  addEventListener("pagehide", save, { signal });
  return save;
}

/** For a sidebar that the page holds. `_tree.ts` looks after one that it draws. */
export function sidebar(box: HTMLElement): void {
  if (!box.querySelector("[data-tree]")) keepPlace(box);
}

import { all, stored } from "./_dom.ts";

/** Marks the heading that is being read. */
export function contents(box: HTMLElement): void {
  const links = all<HTMLAnchorElement>("a", box);
  const headings = links.map(({ hash }) => document.getElementById(decodeURIComponent(hash.slice(1))));
  const mark = (): void => {
    const isAtEnd = scrollY > 0 && scrollY + innerHeight > document.documentElement.scrollHeight - 4;
    const at = headings.findLastIndex(
      (heading) =>
        heading?.offsetParent && heading.getBoundingClientRect().top < (isAtEnd ? innerHeight : 140),
    );
    for (const [index, link] of links.entries()) link.ariaCurrent = index === at ? "true" : null;
  };
  addEventListener("scroll", mark);
  mark();
}

/** Keeps the sidebar's open groups and its scroll position from one page to the next. */
export function sidebar(box: HTMLElement): void {
  const groups = all<HTMLDetailsElement>("details", box).map(
    (group) => [String(group.firstChild?.textContent), group] as const,
  );
  const [top, open]: [number, Record<string, boolean>] = JSON.parse(
    stored("sidebar", undefined, "sessionStorage") ?? "[0,{}]",
  );
  for (const [name, group] of groups)
    if (!group.parentElement?.querySelector("[aria-current]")) group.open = open[name] ?? group.open;
  const keepInView = (): void => {
    const place = all("ul [aria-current]", box)[0]?.getBoundingClientRect().top ?? 100;
    if (place < 60 || place > innerHeight - 40) box.scrollTop += place - innerHeight / 2;
  };
  box.scrollTop = top;
  keepInView();
  box.ontoggle = keepInView;
  addEventListener("pagehide", () => {
    for (const [name, group] of groups) open[name] = group.open;
    stored("sidebar", JSON.stringify([box.scrollTop, open]), "sessionStorage");
  });
}

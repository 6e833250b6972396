import { make, stored, targetOf } from "./_dom.ts";

/** For each set of tabs, a function that shows the first of some labels that it has. */
const choosers: ((labels: string[]) => void)[] = [];
/** The labels that the reader has chosen anywhere on the site, the latest first. */
const chosen = (): string[] => stored("tabs")?.split("\n") ?? [];

/** A link to something in a closed tab opens that tab, by a `reveal` event. Search sends the same one. */
function revealTargets(): void {
  const reveal = (): void => {
    const target = targetOf(location);
    if (!target?.closest(".tabs")) return;
    target.dispatchEvent(new Event("reveal", { bubbles: true }));
    target.scrollIntoView();
  };
  addEventListener("load", reveal);
  addEventListener("hashchange", reveal);
  // A link to where the address already points changes no hash.
  addEventListener(
    "click",
    ({ target }) => (target as Element).closest("a")?.href === location.href && reveal(),
  );
}

/** Turns a run of labels, each followed by its content, into tabs. */
export function tabs(box: HTMLElement, number: number): void {
  const panels: HTMLElement[] = [];
  for (const node of [...box.childNodes]) {
    if ((node as Element).className === "tab-label")
      panels.push(
        make("div", { role: "tabpanel", id: `Tab-${number}-${panels.length}`, ariaLabel: node.textContent }),
      );
    panels.at(-1)?.append(node);
  }
  const labels = panels.map(({ ariaLabel }) => String(ariaLabel));
  const buttons = panels.map(({ id }, index) => {
    const button = make("button", { type: "button", role: "tab", textContent: labels[index] });
    button.setAttribute("aria-controls", id);
    button.onclick = () => {
      const { top } = button.getBoundingClientRect();
      stored("tabs", [...new Set([labels[index], ...chosen()])].slice(0, 30).join("\n"));
      for (const choose of choosers) choose(labels.slice(index, index + 1));
      show(index);
      // Tabs further up may have changed their height.
      scrollBy(0, button.getBoundingClientRect().top - top);
      button.focus();
    };
    button.onkeydown = (event) => {
      const step = box.matches(":dir(rtl)") ? -1 : 1;
      const next = { ArrowRight: index + step, ArrowLeft: index - step, Home: 0, End: -1 }[event.key];
      if (next === undefined) return;
      event.preventDefault();
      buttons.at(next % buttons.length)?.click();
    };
    return button;
  });
  const show = (index: number): void => {
    for (const [at, panel] of index < 0 ? [] : panels.entries()) {
      panel.hidden = at !== index;
      Object.assign(buttons[at] ?? {}, { ariaSelected: at === index, tabIndex: at === index ? 0 : -1 });
    }
  };
  const choose = (wanted: string[]): void =>
    show(labels.indexOf(wanted.find((label) => labels.includes(label)) ?? ""));
  if (!panels.length) return;
  const list = make("div", { role: "tablist" });
  list.append(...buttons);
  box.append(list, ...panels);
  if (choosers.push(choose) === 1) revealTargets();
  choose([...chosen(), ...labels]);

  box.addEventListener("reveal", ({ target }) =>
    show(panels.findIndex((panel) => panel.contains(target as Node))),
  );
}

// What the themes add where scripts run. Every page can be read without this.
import { copyButton } from "./_copy.ts";
import { all, make, stored } from "./_dom.ts";

import { contents, holdFocus, sidebar } from "./_navigation.ts";
import { tabs } from "./_tabs.ts";

const page = document.documentElement.dataset;
const { copy, copied = "" } = document.currentScript?.dataset ?? {};

page.scheme = stored("scheme") ?? "auto";

function schemeSwitch(select: HTMLSelectElement): void {
  select.value = String(page.scheme);
  select.onchange = () => {
    page.scheme = stored("scheme", select.value);
  };
}

function searchBox(form: HTMLFormElement): void {
  const input = form.elements[0] as HTMLInputElement;
  form.hidden = false;
  // The search script, once it has loaded, answers an Enter that came too early.
  form.onsubmit = (event) => {
    event.preventDefault();
    form.dataset.submitted = "";
  };
  // Safari gives no link the focus, so the box would close before the tap on a result lands.
  form.onmousedown = (event) => void (event.target !== input && event.preventDefault());
  let failures = 0;
  // A browser remembers that a module's URL has failed.
  const engine = () => import(form.dataset.script + (failures ? `?${failures}` : ""));
  let hasStarted = false;
  const start = async (): Promise<void> => {
    if (hasStarted) return;
    hasStarted = true;
    try {
      (await engine()).default(form);
    } catch {
      failures++;
      hasStarted = false;
      all("[role=status]", form)[0]?.replaceChildren(String(form.dataset.failed));
    }
  };
  for (const event of ["focusin", "input", "submit"]) form.addEventListener(event, start);
  if (stored("found", undefined, "sessionStorage")) engine().then(({ showMatch }) => showMatch());
  const isApple = /Mac|iPad/.test(navigator.platform);
  input.ariaKeyShortcuts = `${isApple ? "Meta" : "Control"}+K /`;
  form.append(make("kbd", { ariaHidden: true, textContent: isApple ? "⌘K" : "Ctrl K" }));
  addEventListener("keydown", (event) => {
    const isTyping = (event.target as Element).closest("input,textarea,select,[contenteditable]");
    if (event.key === "k" ? !event.ctrlKey && !event.metaKey : event.key !== "/" || isTyping) return;
    event.preventDefault();
    input.focus();
  });
}

function dropDown(menu: HTMLDetailsElement): void {
  addEventListener("click", ({ target }) => {
    menu.open &&= menu.contains(target as Node);
  });
  addEventListener("keydown", ({ key }) => {
    if (key !== "Escape" || !menu.open) return;
    menu.open = false;
    all("summary", menu)[0]?.focus();
  });
}

/** Not every browser prints what a closed `<details>` holds. */
function unfoldForPrint(): void {
  const closed = all<HTMLDetailsElement>(".prose details:not([open])");
  for (const details of closed) details.open = true;
  addEventListener("afterprint", () => closed.map((details) => details.removeAttribute("open")), {
    once: true,
  });
}

addEventListener("beforeprint", unfoldForPrint);

addEventListener("DOMContentLoaded", () => {
  all<HTMLSelectElement>(".scheme select").forEach(schemeSwitch);
  all<HTMLFormElement>("form.search").forEach(searchBox);
  all<HTMLDetailsElement>(".languages, details.account").forEach(dropDown);
  if (copy && navigator.clipboard)
    for (const box of all(".scroll:not(.no-copy):has(>pre)")) copyButton(box, copy, copied);

  all(".tabs").forEach(tabs);
  all(".contents").forEach(contents);
  all(".sidebar").forEach(sidebar);
  all(".sidebar").forEach(holdFocus);
});

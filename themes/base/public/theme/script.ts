// What the themes add where scripts run. Every page can be read without this.
import { all, make, stored } from "./_dom.ts";
import { contents, sidebar } from "./_navigation.ts";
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
  form.onsubmit = (event) => event.preventDefault();
  // Safari gives no link the focus, so the box would close before the tap on a result lands.
  form.onmousedown = (event) => void (event.target !== input && event.preventDefault());
  input.addEventListener("focus", async () => (await import(String(form.dataset.script))).default(form), {
    once: true,
  });
  addEventListener("keydown", (event) => {
    const isTyping = (event.target as Element).closest("input,textarea,select,[contenteditable]");
    if (event.key === "k" ? !event.ctrlKey && !event.metaKey : event.key !== "/" || isTyping) return;
    event.preventDefault();
    input.focus();
  });
}

function languageMenu(menu: HTMLDetailsElement): void {
  addEventListener("click", ({ target }) => {
    menu.open &&= menu.contains(target as Node);
  });
  addEventListener("keydown", ({ key }) => {
    if (key !== "Escape" || !menu.open) return;
    menu.open = false;
    all("summary", menu)[0]?.focus();
  });
}

function copyButton(box: HTMLElement): void {
  const button = make("button", { type: "button", className: "copy", title: copy, ariaLive: "polite" });
  button.onclick = async () => {
    await navigator.clipboard.writeText(String(box.textContent));
    button.textContent = copied;
    setTimeout(() => button.replaceChildren(), 2000);
  };
  const frame = make("div", { className: "copyable" });
  box.replaceWith(frame);
  frame.append(box, button);
}

addEventListener("DOMContentLoaded", () => {
  all<HTMLSelectElement>(".scheme select").forEach(schemeSwitch);
  all<HTMLFormElement>("form.search").forEach(searchBox);
  all<HTMLDetailsElement>(".languages").forEach(languageMenu);
  if (copy && navigator.clipboard) all(".scroll:has(>pre)").forEach(copyButton);
  all(".tabs").forEach(tabs);
  all(".contents").forEach(contents);
  all(".sidebar").forEach(sidebar);
});

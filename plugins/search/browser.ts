// Runs in the visitor's browser, from the first time that the search box has the focus.
import { type Hit, type IndexedPage, type IndexFile, searcher } from "./engine.ts";

async function load(name: string): Promise<IndexedPage[]> {
  const read = async (number: number): Promise<IndexFile> => {
    const response = await fetch(new URL(`${name}${number ? `.${number}` : ""}.json`, import.meta.url));
    if (!response.ok) throw new Error(`status ${response.status}`);
    return response.json();
  };
  const first = await read(0);
  const rest = await Promise.all(
    Array.from({ length: (first.files ?? 1) - 1 }, (_, index) => read(index + 1)),
  );
  return [first, ...rest].flatMap(({ pages }) => pages);
}

/** Strings become text nodes, so neither a query nor a page can add markup. */
function element(name: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(name);
  made.append(...children);
  return made;
}

function itemFor({ href, title, heading, context }: Hit): HTMLElement {
  const words = context.map((piece, index) => (index % 2 ? element("mark", piece) : piece));
  const link = element(
    "a",
    element("strong", heading ? `${title} › ${heading}` : title),
    " ",
    element("span", ...words),
  );
  link.setAttribute("href", href);
  return element("li", link);
}

export default function start(form: HTMLFormElement): void {
  const [input, panel] = [form.querySelector("input"), form.querySelector("div")];
  const [status, list] = [form.querySelector("[role=status]"), form.querySelector("ol")];
  if (!input || !panel || !status || !list) return;
  const { index = "", none = "", found = "", failed = "" } = form.dataset;
  let ready: Promise<(query: string) => Hit[]> | undefined;

  const show = async (): Promise<void> => {
    ready ??= Promise.all(index.split(" ").map(load)).then((indexes) => searcher(indexes.flat()));
    const search = await ready.catch(() => undefined);
    if (!search) ready = undefined;
    const query = input.value.trim();
    const hits = query && search ? search(query) : [];
    list.replaceChildren(...hits.map(itemFor));
    panel.hidden = !hits.length;
    status.textContent = query && (search ? (hits.length ? `${found}: ${hits.length}` : none) : failed);
  };
  const close = (): void => {
    panel.hidden = true;
    status.textContent = "";
  };

  input.addEventListener("input", show);
  input.addEventListener("click", show);
  list.addEventListener("click", close);
  form.addEventListener("submit", () => show().then(() => list.querySelector("a")?.click()));
  document.addEventListener("focusin", ({ target }) => form.contains(target as Node) || close());
  document.addEventListener("click", ({ target }) => form.contains(target as Node) || close());
  form.addEventListener("keydown", (event) => {
    const stops = [input, ...(panel.hidden ? [] : list.querySelectorAll("a"))];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape") {
      input.focus();
      close();
    } else if (step) {
      event.preventDefault();
      stops.at((stops.indexOf(document.activeElement as HTMLInputElement) + step) % stops.length)?.focus();
    }
  });
  void show();
}

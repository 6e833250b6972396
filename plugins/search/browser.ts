// Runs in the visitor's browser, from the first time that the search box has the focus.
import { contextOf, type Hit, searcher } from "./engine.ts";

/** A large index holds no text, so the first few results get theirs from their pages, once the typing has stopped. */
const [QUOTED, QUOTE_AFTER_MS] = [4, 500];

async function get(url: string): Promise<Response> {
  const response = await fetch(new URL(url, import.meta.url));
  if (!response.ok) throw new Error(`status ${response.status}`);
  return response;
}

const pages: Record<string, Promise<Document>> = {};

async function textAt(href: string): Promise<string> {
  const [path = "", id] = href.split("#");
  pages[path] ??= get(path).then(async (response) =>
    new DOMParser().parseFromString(await response.text(), "text/html"),
  );
  const page = await pages[path];
  for (const aside of page.querySelectorAll("nav, script, style, h1, [data-search-skip]")) aside.remove();
  const range = page.createRange();
  range.selectNodeContents(page.querySelector("[data-search], main") ?? page.body);
  const heading = id && page.getElementById(decodeURIComponent(id));
  if (heading) range.setStartAfter(heading);
  return String(range).replace(/\s+/g, " ").trim();
}

/** Strings become text nodes, so neither a query nor a page can add markup. */
function element(name: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(name);
  made.append(...children);
  return made;
}

const quote = (text: string, { terms }: Hit): (Node | string)[] =>
  contextOf(text, terms).map((piece, index) => (index % 2 ? element("mark", piece) : piece));

function itemFor(hit: Hit): HTMLElement {
  const { href, title, heading, trail, text = "" } = hit;
  const words = quote(text, hit);
  const link = element(
    "a",
    ...(trail ? [element("small", trail), " "] : []),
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
  let ready: ReturnType<typeof searcher> | undefined;
  let [latest, timer] = [0, 0];

  const addQuotes = (hits: Hit[]): void => {
    for (const [number, hit] of hits.slice(0, QUOTED).entries()) {
      const place = list.children[number]?.querySelector("span");
      if (hit.text === undefined)
        textAt(hit.href).then(
          (text) => place?.replaceChildren(...quote(text, hit)),
          () => {},
        );
    }
  };
  const show = async (): Promise<void> => {
    ready ??= searcher(index.split(" "), async (file) => (await get(file)).json());
    const [query, mine] = [input.value.trim(), ++latest];
    const hits = await ready.then((search) => (query ? search(query) : [])).catch(() => undefined);
    if (!hits) ready = undefined;
    if (mine !== latest) return;
    list.replaceChildren(...(hits ?? []).map(itemFor));
    panel.hidden = !hits?.length;
    status.textContent = query && (hits ? (hits.length ? `${found}: ${hits.length}` : none) : failed);
    clearTimeout(timer);
    timer = window.setTimeout(() => addQuotes(hits ?? []), QUOTE_AFTER_MS);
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
    // An input method uses these keys to choose among its candidates.
    if (event.isComposing) return;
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

// Runs in the visitor's browser, from the first time that the search box has the focus.
import { NOT_CONTENT, noteArrival, sectionOf, showMatch } from "./arrival.ts";
import { contextOf, type Hit, type Hits, searcher } from "./engine.ts";

export { showMatch };

/** A large index holds no text, so the first few results get theirs from their pages, once the typing has stopped. */
const QUOTED = 4;
const PAUSE_MS = 500;
/** More are added as the list is scrolled. */
const SHOWN_AT_ONCE = 12;
const BLOCK_TAG = /<\/?(p|div|summary|li|d[dt]|t[dh]|h\d|br|pre|figcaption)\b/gi;

async function get(url: string): Promise<Response> {
  const response = await fetch(new URL(url, import.meta.url));
  if (!response.ok) throw new Error(`status ${response.status}`);
  return response;
}

const pages: Record<string, Promise<Document>> = {};

async function textOf({ href, heading }: Hit): Promise<string> {
  const [path = "", id = ""] = href.split("#");
  // A range's text runs one block into the next, as in `<p>Title</p><p>Text</p>`.
  pages[path] ??= get(path).then(async (response) =>
    new DOMParser().parseFromString((await response.text()).replace(BLOCK_TAG, " $&"), "text/html"),
  );
  const page = await pages[path];
  for (const aside of page.querySelectorAll(NOT_CONTENT)) aside.remove();
  return String(sectionOf(page, id)).replace(/\s+/g, " ").trim().replace(heading, "").trim();
}

/** Strings become text nodes, so neither a query nor a page can add markup. */
function element(name: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(name);
  made.append(...children);
  return made;
}

const quote = (text: string, { terms, phrase }: Hit): (Node | string)[] =>
  contextOf(text, terms, phrase).map((piece, index) => (index % 2 ? element("mark", piece) : piece));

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
  link.onclick = () => {
    noteArrival(hit);
    // A result on this very page loads nothing.
    const { pathname, hash } = link as HTMLAnchorElement;
    if (hash && pathname === location.pathname) setTimeout(showMatch);
  };
  return element("li", link);
}

/** `moreIndexes` names those that the page can't, since they depend on its reader. */
export default function start(form: HTMLFormElement, moreIndexes = async (): Promise<string[]> => []): void {
  const [input, panel] = [form.querySelector("input"), form.querySelector("div")];
  const [status, list] = [form.querySelector("[role=status]"), form.querySelector("ol")];
  if (!input || !panel || !status || !list) return;
  const { index = "", none = "", found = "", failed = "" } = form.dataset;
  let ready: ReturnType<typeof searcher> | undefined;
  let hits: Hits = [];
  let latest = 0;
  let timer = 0;

  const addQuotes = (): void => {
    for (const [number, hit] of hits.slice(0, QUOTED).entries()) {
      const place = list.children[number]?.querySelector("span");
      if (hit.text === undefined)
        textOf(hit).then(
          (text) => place?.replaceChildren(...quote(text, hit)),
          () => {},
        );
    }
  };
  const addItems = (): void => {
    const { length } = list.children;
    list.append(...hits.slice(length, length + SHOWN_AT_ONCE).map(itemFor));
  };
  /** With `readsPages`, a large site's best pages are fetched, to find the phrase in them. */
  const show = async (readsPages = false): Promise<void> => {
    ready ??= moreIndexes().then((more) =>
      searcher([...index.split(" "), ...more].filter(Boolean), async (file) => (await get(file)).json()),
    );
    const query = input.value.trim();
    const mine = ++latest;
    clearTimeout(timer);
    const answer: Hits | undefined = await ready
      .then((search) => (query ? search(query, readsPages ? textOf : undefined) : []))
      .catch(() => undefined);
    if (!answer) ready = undefined;
    if (mine !== latest) return;
    if (answer?.isPartial && !readsPages) return show(true);
    hits = answer ?? [];
    list.replaceChildren();
    addItems();
    panel.hidden = !hits.length;
    const count = hits.length ? `${found}: ${hits.length}${hits.isPartial ? "+" : ""}` : none;
    status.textContent = query && (answer ? count : failed);
    if (readsPages) return addQuotes();
    // The list must not change under a reader who has moved into it.
    const refine = (): unknown =>
      document.activeElement === input && !panel.hidden ? show(true) : addQuotes();
    if (hits.some(({ text }) => text === undefined)) timer = window.setTimeout(refine, PAUSE_MS);
  };
  const close = (): void => {
    panel.hidden = true;
    status.textContent = "";
  };

  input.addEventListener("input", () => show());
  input.addEventListener("click", () => show());
  panel.addEventListener(
    "scroll",
    () => panel.scrollTop + 2 * panel.clientHeight > panel.scrollHeight && addItems(),
  );
  list.addEventListener("click", close);
  const openFirst = (): unknown => show(true).then(() => list.querySelector("a")?.click());
  form.addEventListener("submit", openFirst);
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
  // Enter may have been pressed while this script was loading.
  void ("submitted" in form.dataset ? openFirst() : show());
}

// On the page that a search result leads to: marks the words that matched, and brings the best place into view.
import { type Hit, spansOf, startOf } from "./engine.ts";

/** In `sessionStorage`, from a result's click until its page has loaded. A theme's script looks for it. */
const KEY = "found";
const HEADINGS = "h2[id], h3[id], h4[id]";
export const NOT_CONTENT = "nav, script, style, h1, [data-search-skip]";

export function noteArrival({ href, terms, phrase }: Hit): void {
  try {
    sessionStorage.setItem(KEY, JSON.stringify({ href, terms, phrase: phrase?.source }));
  } catch {
    // Without storage the page still opens, unmarked.
  }
}

/** The part of a page from a heading to the next. With no `id`, it is the part above the first. */
export function sectionOf(page: Document, id: string): Range {
  const root = page.querySelector("[data-search]") ?? page.querySelector("main") ?? page.body;
  const headings = [...root.querySelectorAll(HEADINGS)];
  const at = headings.findIndex((heading) => encodeURIComponent(heading.id) === id);
  const range = page.createRange();
  range.selectNodeContents(root);
  if (headings[at]) range.setStartBefore(headings[at]);
  const next = headings[at + 1];
  if (next) range.setEndBefore(next);
  return range;
}

export function showMatch(): void {
  const { href, terms, phrase } = JSON.parse(sessionStorage.getItem(KEY) || "{}");
  sessionStorage.removeItem(KEY);
  const [path, id = ""] = String(href).split("#");
  if (new URL(String(path), location.href).pathname !== location.pathname) return;
  for (const old of document.querySelectorAll("mark.found")) old.replaceWith(...old.childNodes);
  const section = sectionOf(document, id);
  const walker = document.createTreeWalker(section.commonAncestorContainer, NodeFilter.SHOW_TEXT);
  const nodes: Text[] = [];
  while (walker.nextNode()) nodes.push(walker.currentNode as Text);

  const marks: HTMLElement[] = [];
  let best: HTMLElement | undefined;
  for (const node of nodes) {
    if (!section.intersectsNode(node) || node.parentElement?.closest(`${NOT_CONTENT}, button, svg, math`))
      continue;
    const spans = spansOf(node.data, terms);
    const start = startOf(node.data, spans, phrase && new RegExp(phrase, "u"));
    const own: HTMLElement[] = [];
    // From the end, since each mark splits the node. Pairs of characters, as in Chinese, may overlap.
    for (const [from, to] of spans.reverse()) {
      const mark = Object.assign(document.createElement("mark"), { className: "found" });
      const range = new Range();
      range.setStart(node, from);
      range.setEnd(node, Math.min(to, node.length));
      range.surroundContents(mark);
      own.unshift(mark);
      if (from === start) best ??= mark;
    }
    marks.push(...own);
  }
  best ??= marks[0];
  const reveal = (): void => {
    for (let fold = best?.closest("details"); fold; fold = fold.parentElement?.closest("details"))
      fold.open = true;
    best?.dispatchEvent(new Event("reveal", { bubbles: true }));
    const top = best?.getBoundingClientRect().top ?? 0;
    if (top < 0 || top > innerHeight - 80) best?.scrollIntoView({ block: "center" });
  };
  // The browser goes to the heading until the page has loaded.
  if (document.readyState === "complete") reveal();
  else addEventListener("load", () => setTimeout(reveal));
}

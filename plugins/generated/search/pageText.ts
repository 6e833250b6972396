import { type Page, readHtml, stripExpressions } from "../../../lib/internal.ts";

import { weigh } from "./terms.ts";

export const url: string = import.meta.url;

const BOX = '<form class="search" ';
const INDEXES = new RegExp(`${BOX}[^>]*data-index="([^"]+)"`);
const NOT_CONTENT = "nav, form, button, [data-search-skip], sup.footnote-ref, a.footnote-backref";

/** What search needs of a page. */
export interface PageText {
  /** The indexes that its search box asks for. */
  indexes: string[];
  heading?: string;
  /** Its breadcrumbs. */
  trail: string;
  headings: [id: string, heading: string][];
  /** Each section's text, and its weighed terms, on a line. A few long strings are quick to keep between runs. */
  texts: string;
  characters: number;
  terms: string;
}

/** Undefined for a page with no search box, so that a site without one pays nothing. */
export default function read(page: Page): PageText | undefined {
  return page.outputBytes.includes(BOX) ? textOf(page) : undefined;
}

export function textOf(page: Page): PageText {
  const html = readHtml(page);
  let root: ReturnType<typeof html.find>[0] | undefined;
  for (const selector of ["[data-search]", "main", "body"]) root ??= html.find(selector)[0];
  const sections = root?.sections("h2[id], h3[id], h4[id]", `h1, ${NOT_CONTENT}`) ?? [{ text: html.text }];
  const heading = html.find("h1")[0]?.text;
  const clean = (text = ""): string => stripExpressions(text).replaceAll("\n", " ");
  const parts = sections.map(
    ({ heading, text }) => [heading?.get("id") ?? "", clean(heading?.text), clean(text)] as const,
  );
  return {
    indexes: INDEXES.exec(page.output)?.[1]?.split(" ") ?? [],
    heading: heading && stripExpressions(heading),
    trail: html
      .find(".breadcrumbs a, [data-search-trail]")
      .map(({ text }) => text)
      .join(" › "),
    headings: parts.map(([id, heading]) => [id, heading]),
    texts: parts.map(([, , text]) => text).join("\n"),
    characters: parts.reduce((sum, [, , text]) => sum + text.length, 0),
    terms: parts.map(([, heading, text]) => weigh(heading, text)).join("\n"),
  };
}

/** Adds some words to the end of a page's first section. */
export function withLabels(text: PageText, labels: string): PageText {
  if (!labels) return text;
  const added = (lines: string, more: string): string =>
    lines.replace(/^[^\n]*/, (first) => `${first} ${more}`.trim());
  return {
    ...text,
    texts: added(text.texts, labels.replaceAll("\n", " ")),
    terms: added(text.terms, weigh("", labels)),
  };
}

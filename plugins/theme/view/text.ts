import { escapeHtml, type HtmlElement, readHtml, type SiteSettings } from "../../../lib/internal.ts";

const LONG_TEXT = { characters: 4000, headings: 3 };

/** A body in which each heading links to itself, and each picture with a title has it as a caption. */
export function proseOf(body: string, { headingLinks, captions }: SiteSettings): string {
  const html = readHtml(body);
  for (const heading of headingLinks ? html.find("h2, h3, h4") : []) {
    const [id, other] = heading.attributes;
    if (id?.name !== "id" || !id.raw || other || heading.innerHtml.includes("\n") || heading.find("a").length)
      continue;
    heading.prepend({ html: `<a class="header-anchor" href="#${id.raw}">` }).append({ html: "</a>" });
  }
  for (const image of captions ? html.find("p > img") : []) addCaption(image);
  return String(html);
}

function addCaption(image: HtmlElement): void {
  const title = image.attributes.find(({ name, raw }) => name === "title" && raw);
  if (!title || image.parent?.html !== `<p>${image.html}</p>`) return;
  const bare = readHtml(image.html);
  bare.find("img")[0]?.set("title", undefined);
  image.parent.replace({ html: `<figure>${bare}<figcaption>${title.raw}</figcaption></figure>` });
}

/** Whether a post is long enough for a table of contents. */
export function isLong(body: string): boolean {
  return (
    body.length > LONG_TEXT.characters && readHtml(body).find("h2[id], h3[id]").length >= LONG_TEXT.headings
  );
}

/** Whether a body holds nothing but its title. */
export function isBlank(body: string): boolean {
  const text = body.trim();
  return !text || (text.endsWith("</h1>") && readHtml(text).find("h1")[0]?.html === text);
}

/** Text as Markdown would print it if it held no markup. */
export const paragraphOf = (text: string): string =>
  `<p>${escapeHtml(text.trim()).replaceAll("&#39;", "'")}</p>\n`;

import { lazy } from "../util/lazy.ts";

const entities = lazy<typeof import("entities/decode")>("entities/decode");

/** HTML that is inserted as it is. A plain string is always escaped. */
export interface Markup {
  html: string;
}

export type Content = string | Markup;

const ESCAPES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};
const UNESCAPES = new Map(Object.entries(ESCAPES).map(([char, entity]) => [entity, char]));

/** Makes text safe in HTML and XML, between tags or in quotes. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (char) => ESCAPES[char] ?? char);
}

export function decodeEntities(text: string, inAttribute: boolean): string {
  if (!text.includes("&")) return text;
  // The full table is loaded only for a text that needs it.
  if (!/&(?!(?:amp|lt|gt|quot|#39);)/.test(text))
    return text.replace(/&[^;]+;/g, (entity) => UNESCAPES.get(entity) ?? entity);
  return inAttribute ? entities().decodeHTMLAttribute(text) : entities().decodeHTML(text);
}

export function htmlOf(content: unknown): string {
  if (Array.isArray(content)) return content.map(htmlOf).join("");
  if (content === undefined || content === null || content === false) return "";
  return typeof content === "object" && "html" in content
    ? String(content.html)
    : escapeHtml(String(content));
}

/** A template tag that escapes its values: markup`<b>${title}</b>`. Lists are joined; nothing and `false` are left out. */
export function markup(pieces: TemplateStringsArray, ...values: unknown[]): Markup {
  return { html: pieces.reduce((html, piece, index) => html + htmlOf(values[index - 1]) + piece) };
}

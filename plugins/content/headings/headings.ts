import type MarkdownIt from "markdown-it";
import type Token from "markdown-it/lib/token.mjs";
import { stripExpressions } from "../../../lib/internal.ts";

export const url: string = import.meta.url;

/** Gives each heading an id that no other on the page has, and with `links`, a link to itself. */
export default function headings(md: MarkdownIt, { links }: { links: boolean }): void {
  md.core.ruler.push("heading_ids", ({ tokens, Token }) => {
    const found: { open: Token; inline?: Token }[] = [];
    tokens.forEach((open, index) => {
      if (open.type === "heading_open") found.push({ open, inline: tokens[index + 1] });
    });
    const unique = numberer(found.flatMap(({ open }) => open.attrGet("id") ?? []));
    for (const { open, inline } of found) {
      const children = inline?.children ?? [];
      const id = open.attrGet("id") ?? unique(idFor(children.map(textOf).join("")));
      open.attrSet("id", id);
      if (!links) continue;
      const link = new Token("link_open", "a", 1);
      link.attrs = [
        ["class", "header-anchor"],
        ["href", `#${id}`],
      ];
      children.unshift(link);
      children.push(new Token("link_close", "a", -1));
    }
  });
}

function textOf({ type, content, markup }: Token): string {
  if (type === "emoji") return markup;
  return type === "text" || type === "code_inline" || type === "math" ? content : "";
}

/** As GitHub makes them, so that links written there keep working. */
export function idFor(title: string): string {
  return (
    stripExpressions(title)
      .trim()
      .normalize()
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-") || "section"
  );
}

/** Returns a function that gives `a`, then `a-1`, and so on. */
export function numberer(reserved: string[] = []): (id: string) => string {
  const repeats = new Map(reserved.map((id) => [id, 0]));
  return (wanted) => {
    let id = wanted;
    while (repeats.has(id)) {
      const number = (repeats.get(wanted) ?? 0) + 1;
      repeats.set(wanted, number);
      id = `${wanted}-${number}`;
    }
    repeats.set(id, 0);
    return id;
  };
}

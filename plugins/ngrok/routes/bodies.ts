import { isUtf8 } from "node:buffer";
import { type Asset, BuildError, type Page } from "../../../lib/index.ts";
import { applyEdits, type Span, scanHtml } from "../../support/html.ts";
import { baseOf, cssLinkEdits, htmlLinkEdits, isHtml, maskedOutput } from "../../support/links.ts";

import type { Part } from "../spec/cel.ts";
import { escapeFor, escapeInHtml } from "./escaping.ts";
import { compileExpression } from "./expression.ts";
import type { Inliner } from "./inline.ts";

type Insertion = Span & { part: Part };

export function pageBody(page: Page, contentType: string, inliner: Inliner): Part[] {
  const html = /^text\/html/i.test(contentType);
  if (!page.expressions.length) return [inlined(wellFormed(page.output), page, html, inliner)];

  const masked = maskedOutput(page);
  const elements = html ? scanHtml(masked) : [];
  const links = htmlLinkEdits(masked, elements, inliner.rewriter(baseOf(elements, page.url), page.private));
  const insertions: Insertion[] = links.map((edit) => ({ ...edit, part: edit.text }));
  for (const { source, start, end, file, line } of page.expressions) {
    try {
      const expression = compileExpression(source);

      const cel = html
        ? escapeInHtml(masked, elements, start, expression)
        : escapeFor(contentType, expression);
      if (cel) insertions.push({ start, end, part: { cel } });
    } catch (error) {
      throw error instanceof BuildError
        ? new BuildError(error.problems.map((problem) => ({ ...problem, file, line })))
        : error;
    }
  }
  return splice(
    page.output,
    insertions.sort((a, b) => a.start - b.start),
  );
}

export function assetBody(asset: Asset, inliner: Inliner): string | Uint8Array {
  const { buffer, byteOffset, byteLength } = asset.bytes;
  if (!isUtf8(asset.bytes)) return asset.bytes;
  return inlined(Buffer.from(buffer, byteOffset, byteLength).toString(), asset, isHtml(asset.url), inliner);
}

function inlined(text: string, owner: Page | Asset, html: boolean, inliner: Inliner): string {
  if (inliner.idle) return text;
  if (/\.css$/i.test(owner.url))
    return applyEdits(text, cssLinkEdits(text, inliner.rewriter(owner.url, owner.private)));
  const elements = html ? scanHtml(text) : [];
  return applyEdits(
    text,
    htmlLinkEdits(text, elements, inliner.rewriter(baseOf(elements, owner.url), owner.private)),
  );
}

/** Neighbouring texts are joined, so that each can be escaped knowing what follows it. */
function splice(text: string, insertions: Insertion[]): Part[] {
  const parts: Part[] = [];
  let pending = "";
  let position = 0;
  for (const { start, end, part } of insertions) {
    pending += text.slice(position, start);
    position = end;
    if (typeof part === "string") pending += part;
    else {
      parts.push(wellFormed(pending), part);
      pending = "";
    }
  }
  return [...parts, wellFormed(pending + text.slice(position))].filter(Boolean);
}

/** Half a surrogate pair has no UTF-8, so it is replaced just as when written to a file. */
function wellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, "\ufffd");
}

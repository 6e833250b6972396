import type valueParser from "postcss-value-parser";
import { lazy } from "../util/lazy.ts";
import { applyEdits, type Edit } from "./HtmlSource.ts";

const parser = lazy<typeof valueParser>("postcss-value-parser");

/** Visits each `url()`, `image-set()` and `@import`. `rewrite` returns another URL, or undefined to leave it. */
export function rewriteCssUrls(css: string, rewrite: (url: string) => string | undefined): string {
  if (!/url\(|image-set\(|@import/i.test(css)) return css;
  const edits: Edit[] = [];
  const visit = ({ value, sourceIndex: start, sourceEndIndex: end }: valueParser.Node): void => {
    const url = value.replace(/\\([^0-9a-f])/gi, "$1");
    const next = rewrite(url) ?? url;
    if (next !== url) edits.push({ start, end, text: JSON.stringify(next).replaceAll("<", "\\3c ") });
  };
  parser()(css).walk((node, index, siblings) => {
    const before = siblings[index - (siblings[index - 1]?.type === "space" ? 2 : 1)];
    if (node.type === "string" && /@import$/i.test(before?.value ?? "")) visit(node);
    const name =
      node.type === "function" && /(?:^|[^a-z])(url|image-set)$/i.exec(node.value)?.[1]?.toLowerCase();
    if (node.type !== "function" || !name) return;
    for (const argument of node.nodes)
      if (argument.type === "string" || (argument.type === "word" && name === "url")) visit(argument);
  });
  return applyEdits(css, edits);
}

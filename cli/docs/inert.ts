import type { Page } from "../../lib/internal.ts";

/** GitHub shows these tags as text. */
const PROGRAM_TAG =
  /<(?=\/?(?:script|style|title|textarea|xmp|noembed|noframes|plaintext|base|meta|link|form)[\s/>])/gi;
const MAY_RUN =
  /<[a-z][^>]*[\s"'/](?:on[a-z]+|srcdoc)\s*=|(?:href|src|data|action)\s*=\s*["']?(?!https?:|[./#]|[\w%-]*[/."'#\s>])/i;

/** Takes out of a page's own HTML what a browser would run, and the comments that its author did not mean to show. */
export function makeInert(page: Page): void {
  const { output } = page;
  const text = output
    .replace(/<!--[\s\S]*?-->|<(script|style)[\s>][\s\S]*?<\/\1\s*>/gi, "")
    .replace(PROGRAM_TAG, "&lt;");
  if (text !== output) page.output = text;
  for (const element of MAY_RUN.test(text) ? page.html.find("*") : [])
    for (const { name } of element.attributes) {
      const value = (element.get(name) ?? "").replace(/[\0- ]/g, "");
      if (/^(on.+|srcdoc)$/i.test(name) || /^(javascript:|data:text\/html)/i.test(value))
        element.set(name, undefined);
    }
}

// Turns a finished page back into Markdown. Its source won't do: that may hold comments, templates and text that is never shown.
import {
  escapeHtml,
  type HtmlElement,
  lazy,
  PACKAGE,
  type Page,
  readHtml,
  stripExpressions,
} from "../../../lib/internal.ts";

const trees = lazy<typeof import("../../shared/markdownTrees.ts")>(
  `${PACKAGE}build/plugins/shared/markdownTrees.js`,
);

const NOT_CONTENT = "nav, form, button, [hidden], [data-search-skip], a.footnote-backref, hr.footnotes-sep";
/** An element of our own, whose text goes into the Markdown with no escapes. */
const RAW = "raw-markdown";

export interface Sources {
  /** TeX, by its MathML. */
  formulas: Map<string, string>;
  /** Mermaid's text, by the start of its picture's id. */
  diagrams: Map<string, string>;
}

const raw = (text: string): string => `<${RAW}>${escapeHtml(text)}</${RAW}>`;

/** `href` is the page's own, from which its relative links start. */
export function markdownOf(page: Page, href: string, sources: Sources): string {
  const whole = readHtml(page);
  const [root] = ["[data-search]", "main", "body"].flatMap((selector) => whole.find(selector));
  const html = readHtml(stripExpressions(root?.innerHtml ?? String(whole)));
  for (const element of html.find(NOT_CONTENT)) element.remove();
  html.rewriteUrls((url) =>
    /^([a-z][\w+.-]*:|[/#])/i.test(url)
      ? url
      : URL.parse(url, `http://site${href}`)?.href.slice("http://site".length),
  );
  for (const [selector, replacement] of Object.entries(REPLACEMENTS))
    for (const element of html.find(selector)) element.replace({ html: replacement(element, sources) });
  for (const alert of html.find("div.markdown-alert"))
    alert.before({ html: "<blockquote>" }).after({ html: "</blockquote>" });

  const { fromHtml, toMdast, toMarkdown, gfmToMarkdown } = trees();
  const tree = toMdast(fromHtml(String(html), { fragment: true }), {
    handlers: { [RAW]: (_, { children: [text] }) => ({ type: "html", value: Object(text).value }) },
    nodeHandlers: { comment: () => undefined },
  });
  return toMarkdown(tree, { bullet: "-", extensions: [gfmToMarkdown({ tablePipeAlign: false })] });
}

const fenced = (language: string, code: string): string =>
  `<pre><code class="language-${language}">${escapeHtml(code)}</code></pre>`;

const REPLACEMENTS: Record<string, (element: HtmlElement, sources: Sources) => string> = {
  "a.header-anchor": ({ innerHtml }) => innerHtml,
  "sup.footnote-ref": ({ text }) => raw(text),
  "p.markdown-alert-title, p.tab-label, summary": ({ innerHtml }) => `<p><b>${innerHtml}</b></p>`,
  // Markdown has no other way to tell a removed line from the rest.
  "pre code > del": (line) => (line.get("class") === "word" ? line.html : `-${line.innerHtml}`),
  "pre code > ins": (line) => (line.get("class") === "word" ? line.html : `+${line.innerHtml}`),
  math(formula, { formulas }) {
    const tex = formulas.get(formula.html)?.replace(/(?<!\\)%.*\n?/g, "") ?? formula.text;
    return formula.get("display") === "block" ? fenced("math", tex) : raw(`$${tex}$`);
  },
  "div.diagram > svg"(picture, { diagrams }) {
    const [, source] = [...diagrams].find(([id]) => picture.get("id")?.startsWith(id)) ?? [];
    return source
      ? fenced("mermaid", source.replace(/\s*%%(?!\{).*/g, "").trim())
      : escapeHtml(picture.get("aria-label") ?? "");
  },
};

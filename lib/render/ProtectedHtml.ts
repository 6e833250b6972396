import { escapeHtml } from "../html/markup.ts";
import { BLOCKS } from "../html/scan.ts";
import { dedent } from "../util/dedent.ts";
import { Placeholders } from "../util/Placeholders.ts";
import { once } from "../util/values.ts";

const TOKEN = /(<|&lt;)(?:!--)?(qhtml\w{20}q)-*(?:>|&gt;)/g;
const RAW_ELEMENT = /<(pre|script|style|textarea|svg)[\s>][\s\S]*?<\/\1>/gi;

/** Keeps partials' HTML away from the Markdown of the page around them. */
export class ProtectedHtml {
  readonly #placeholders = once(() => new Placeholders<string>("html"));
  readonly #render: (markdown: string) => string;

  constructor(render: (markdown: string) => string) {
    this.#render = render;
  }

  /**
   * For `include`, whose partial may be Markdown. Only HTML with a blank line in it is hidden, since there
   * Markdown would take over. Text that follows such a line unindented is Markdown on purpose.
   */
  partial(text: string): string {
    const isHtml =
      /^\s*<[\s\S]*>\s*$/.test(text) && !/\n[ \t]*\n(?! *<|\s)/.test(text.trim().replace(RAW_ELEMENT, "<>"));
    return isHtml && /\n[ \t]*\n/.test(text.trim()) ? this.cover(text) : text;
  }

  /**
   * For a component: its HTML, with the Markdown that it wraps left as part of the page, so that footnotes,
   * links and headings work in it. `run` gives the partial's HTML for some content.
   */
  component(run: (content: string) => string, inner: string, lineSoFar: string): string {
    // In a quote, each line has the quote's marks, which are put back below.
    const depth = /^[\s>]*/.exec(lineSoFar)?.[0].match(/>/g)?.length ?? 0;
    const markdown = dedent(
      depth ? inner.replace(new RegExp(`(?<=\\n)(?:[ \\t]*>){${depth}}`, "g"), "") : inner,
    )
      .replace(/^\s*\n/, "")
      .trimEnd();
    if (!markdown) return this.cover(run(""));
    const slot = this.#placeholders().add("");
    const [before = "", after, extra] = run(slot).split(slot);
    // The partial did more with its content than print it once.
    if (after === undefined || extra !== undefined) return this.cover(run(this.lift(this.#render(markdown))));
    if (!inner.includes("\n"))
      return this.#token(before, false) + markdown + this.#token(after.trimEnd(), false);
    const indent = lineSoFar.replace(/[^>\t]/g, " ");
    return `${this.#token(before, true)}\n\n${markdown}\n\n${this.#token(after.trimEnd(), true)}`.replaceAll(
      "\n",
      `\n${indent}`,
    );
  }

  cover(html: string): string {
    const first = /^\s*<([a-z][\w-]*)/i.exec(html)?.[1]?.toLowerCase() ?? "";
    const isBlock = BLOCKS.has(first) || html.trim().includes("\n");
    return this.#token(html.trimEnd(), isBlock) + (isBlock && html.endsWith("\n") ? "\n" : "");
  }

  /** Puts the HTML back into the rendered page. In code, it is shown. */
  lift(html: string): string {
    if (!html.includes("qhtml")) return html;
    return html.replace(TOKEN, (token, opening, word) => {
      const kept = this.#placeholders().find(word)[0]?.value;
      if (kept === undefined) return token;
      return opening === "<" ? this.lift(kept) : escapeHtml(this.lift(kept));
    });
  }

  /** To Markdown, a comment that starts a line is a block, and a tag is part of its paragraph. */
  #token(html: string, isBlock: boolean): string {
    const name = this.#placeholders().add(html);
    return isBlock ? `<!--${name}-->` : `<${name}>`;
  }
}

import type MarkdownIt from "markdown-it";
import type Token from "markdown-it/lib/token.mjs";
import plugin from "markdown-it-footnote";

export const url: string = import.meta.url;

/** The library calls `concat` on the whole page for each note, which takes quadratic time unless it appends. */
class Appending extends Array<Token> {
  override concat(more: unknown): Token[] {
    for (const token of more as Token[]) this.push(token);
    return this;
  }
}

export default function footnotes(md: MarkdownIt): void {
  // Its types name markdown-it's CommonJS types, which differ from the module's.
  plugin(md as never);
  md.core.ruler.before("footnote_tail", "footnote_appending", (state) => {
    if (state.env.footnotes) state.tokens = Appending.from(state.tokens);
  });
  md.core.ruler.after("footnote_tail", "footnote_plain", (state) => {
    if (state.env.footnotes) state.tokens = [...state.tokens];
  });
}

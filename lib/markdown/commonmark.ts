import type { default as MarkdownIt, Options } from "markdown-it";
import type { RuleInline } from "markdown-it/lib/parser_inline.mjs";
import { lazy } from "../util/lazy.ts";
import { limits } from "../util/limits.ts";
import { flatten } from "../util/values.ts";

const library = lazy<typeof MarkdownIt>("markdown-it");

/** Up to the next character at which an inline rule may start. They are markdown-it's own. */
const PLAIN_TEXT = /[^\n!#$%&*+\-:<=>@[\\\]^_`{}~]+/y;

/** The library's rule, with one search in place of its loop over characters. */
const plainText: RuleInline = (state, silent) => {
  PLAIN_TEXT.lastIndex = state.pos;
  const end = PLAIN_TEXT.test(state.src) ? Math.min(PLAIN_TEXT.lastIndex, state.posMax) : state.pos;
  if (end <= state.pos) return false;
  if (!silent) state.pending += state.src.slice(state.pos, end);
  state.pos = end;
  return true;
};

/** A parser for CommonMark with tables and strikethrough, without markdown-it's departures from it. */
export function commonmark(): MarkdownIt {
  const options = { maxNesting: limits.markdownDepth } as Options;
  const md = new (library())("commonmark", options).enable(["table", "strikethrough"]);
  md.inline.ruler.at("text", plainText);
  md.validateLink = () => true;
  md.normalizeLink = (url) => md.utils.lib.mdurl.encode(url);
  md.normalizeLinkText = (text) => text;
  md.renderer.rules.blockquote_open = (tokens, index, settings, _env, renderer) =>
    renderer.renderToken(tokens, index, settings).replace(/>$/, ">\n");
  for (const type of ["fence", "code_block", "html_block"]) {
    const render = md.renderer.rules[type];
    // After the bare text of a tight list's item, a block starts a new line.
    md.renderer.rules[type] = (tokens, index, ...rest) =>
      (tokens[index - 1]?.hidden ? "\n" : "") + render?.(tokens, index, ...rest);
  }
  return md;
}

/** Renders `text`. The parser drops what nests beyond its limit, so that is refused instead. */
export function renderMarkdown(md: MarkdownIt, text: string, env: object = {}): string {
  const tokens = md.parse(text, env);
  if (tokens.some((token) => token.level >= limits.markdownDepth - 1)) {
    throw new Error(`lists and quotes nest deeper than the limit of ${limits.markdownDepth} levels`);
  }
  return flatten(md.renderer.render(tokens, md.options, env));
}

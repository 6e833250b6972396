// Obsidian's additions to Markdown. Links and embeds come out as marks, which the plugin resolves, since they depend on other notes.

import type MarkdownIt from "markdown-it";
import type { RuleCore } from "markdown-it/lib/parser_core.mjs";
import type { RuleInline } from "markdown-it/lib/parser_inline.mjs";
import type Token from "markdown-it/lib/token.mjs";
import { humanize, lazy } from "../../../lib/internal.ts";

export const url: string = import.meta.url;

/** A link or an embed, what stood between its brackets, and its label. */
export const MARK = /(<p>)?<wiki-(link|embed) to="([^"]*)">(.*?)<\/wiki-\2>(<\/p>)?/gs;
export const BLOCK_ID = /(?:^|\s|(?<=\]\]))\^([a-z\d-]+)[ \t]*$/i;
const WIKILINK = /(!?)\[\[(?!\[)((?:[^\]\n]|\](?!\]))+?)\]\](?!\()/y;
const CALLOUT = /^\[!([^\]|\n]+)(?:\|[^\]\n]*)?\]([+-]?)[ \t]*(.*)\n?/;
/** The colours that the themes have, for Obsidian's kinds. Any other is a note. */
const TONES: Record<string, RegExp> = {
  tip: /^(tip|hint|success|check|done)$/,
  important: /^(important|example)$/,
  warning: /^(warning|attention|question|help|faq)$/,
  caution: /^(caution|danger|error|failure|fail|missing|bug)$/,
};

/** `Note#Heading` and `label`. In a table, the bar is written `\|`. */
export function splitLink(written: string): [target: string, label: string | undefined] {
  const [target = "", ...labels] = written.split(/\\?\|/);
  return [target.trim(), labels.length ? labels.join("|").trim() : undefined];
}

export default function obsidian(
  md: MarkdownIt,
  { lineBreaks, dialect }: { lineBreaks: boolean; dialect: string },
): void {
  if (dialect === "vault") md.core.ruler.after("block", "other_tasks", otherTasks);
  if (lineBreaks) md.set({ breaks: true });
  md.use(lazy("markdown-it-mark", import.meta.url)() as never);
  md.inline.ruler.before("link", "wikilink", wikilink);
  md.inline.ruler.before("mark", "equals", equals);
  md.core.ruler.after("block", "callouts", callouts);
  md.core.ruler.after("callouts", "block_ids", blockIds);
  md.core.ruler.after("inline", "picture_sizes", pictureSizes);
}

const wikilink: RuleInline = (state, silent) => {
  WIKILINK.lastIndex = state.pos;
  const [whole, bang, written = ""] = WIKILINK.exec(state.src) ?? [];
  // `[[1]]` is an ordinary link in brackets, where `[1]` is defined.
  if (
    !whole ||
    silent ||
    state.pos + whole.length > state.posMax ||
    state.env.references?.[state.md.utils.normalizeReference(written)]
  )
    return false;
  const [target, label] = splitLink(written);
  const tag = bang ? "wiki-embed" : "wiki-link";
  state.push("html_inline", "", 0).content = `<${tag} to="${encodeURIComponent(written.toWellFormed())}">`;
  state.push("text", "", 0).content = label || target.split("#").filter(Boolean).join(" > ");
  state.push("html_inline", "", 0).content = `</${tag}>`;
  state.pos += whole.length;
  return true;
};

/** `a==b` is a comparison. */
const equals: RuleInline = (state, silent) => {
  if (silent || !/^\w==+\w/.test(state.src.slice(Math.max(state.pos - 1, 0), state.pos + 5))) return false;
  const [signs = ""] = /^=+/.exec(state.src.slice(state.pos)) ?? [];
  state.pending += signs;
  state.pos += signs.length;
  return Boolean(signs);
};

const closeOf = (tokens: Token[], open: number): Token | undefined =>
  tokens.find(({ level, nesting }, index) => index > open && nesting === -1 && level === tokens[open]?.level);

/** `> [!info]- A title`, which folds if it has a sign. */
const callouts: RuleCore = ({ tokens, Token }) => {
  for (const [index, open] of tokens.entries()) {
    const first =
      open.type === "blockquote_open" && tokens[index + 1]?.type === "paragraph_open"
        ? tokens[index + 2]
        : undefined;
    const [line, name = "", fold, title] = CALLOUT.exec(first?.content ?? "") ?? [];
    if (!first || !line) continue;
    const kind = name.trim().toLowerCase();
    const tone = Object.keys(TONES).find((tone) => TONES[tone]?.test(kind)) ?? "note";
    const tag = fold ? "details" : "div";
    Object.assign(closeOf(tokens, index) ?? {}, { type: "callout_close", tag });
    Object.assign(open, { type: "callout_open", tag }).attrSet(
      "class",
      `markdown-alert markdown-alert-${tone}`,
    );
    if (fold === "+") open.attrSet("open", "");
    const heading = [
      new Token("callout_title", fold ? "summary" : "p", 1),
      new Token("inline", "", 0),
      new Token("callout_title", fold ? "summary" : "p", -1),
    ];
    for (const token of heading) token.level = open.level + 1;
    heading[0]?.attrSet("class", "markdown-alert-title");
    Object.assign(heading[1] ?? {}, { content: title?.trim() || humanize(kind), children: [] });
    first.content = first.content.slice(line.length);
    tokens.splice(index + 1, first.content ? 0 : 3, ...heading);
  }
};

/** Any sign in a task's box, as in `- [-]`, marks it as done. A digit is more likely a citation. */
const otherTasks: RuleCore = ({ tokens }) => {
  for (const [index, token] of tokens.entries())
    if (token.type === "inline" && tokens[index - 2]?.type === "list_item_open")
      token.content = token.content.replace(/^\[[^\s\d\]]\] /, "[x] ");
};

/** `^id` at the end of a block, or on a line after it. */
const blockIds: RuleCore = ({ tokens, Token, src }) => {
  for (const [index, inline] of src.includes("^") ? tokens.entries() : []) {
    const found =
      inline.type === "inline" &&
      tokens[index - 1]?.type === "paragraph_open" &&
      BLOCK_ID.exec(inline.content);
    if (!found) continue;
    inline.content = inline.content.slice(0, found.index);
    const anchor = Object.assign(new Token("html_block", "", 0), {
      content: `<span id="^${found[1]?.toLowerCase()}"></span>`,
    });
    if (inline.content) inline.content += anchor.content;
    else tokens.splice(index - 1, 3, anchor);
  }
};

/** `![A plan|300](plan.png)`, or `|300x200`. */
const pictureSizes: RuleCore = ({ tokens }) => {
  for (const image of tokens.flatMap(
    ({ children }) => children?.filter(({ type }) => type === "image") ?? [],
  )) {
    const last = image.children?.at(-1);
    const size = last && /\|\s*(\d+)(?:x(\d+))?$/.exec(last.content);
    if (!size) continue;
    last.content = last.content.slice(0, size.index);
    image.attrSet("width", size[1] ?? "");
    if (size[2]) image.attrSet("height", size[2]);
  }
};

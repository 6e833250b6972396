// `::: kind Title` … `:::` blocks: alerts, details, tabs, steps and cards.

import type MarkdownIt from "markdown-it";
import type { RuleBlock } from "markdown-it/lib/parser_block.mjs";
import type StateBlock from "markdown-it/lib/rules_block/state_block.mjs";
import type Token from "markdown-it/lib/token.mjs";
import { humanize } from "../../../lib/internal.ts";
import { readFenceInfo } from "./fenceInfo.ts";

const OPENING = /^(:{3,})\s*\{?\.?([a-z][\w-]*)(?![\w-]|\.\w)\}?\s*(?:\[([^\]]*)\]|(.*?))\s*$/i;
/** Other tools' spellings of a tab's start. */
const TAB = /^(?:={2,3}|@tab)\s+("?)(.+?)\1\s*$/;
const PLAIN: Record<string, string> = {
  tabs: "tabs",
  "code-group": "tabs",
  steps: "steps",
  cards: "cards",
  card: "card",
};

const textAt = (state: StateBlock, line: number): string =>
  state.src.slice((state.bMarks[line] ?? 0) + (state.tShift[line] ?? 0), state.eMarks[line]);
const isCode = (state: StateBlock, line: number): boolean => (state.sCount[line] ?? 0) - state.blkIndent >= 4;

/** The line that closes a container, past code and inner containers. If those don't pair up, the first that could. */
function endOf(
  state: StateBlock,
  first: number,
  limit: number,
  colons: number,
): [line: number, isClosed: boolean] {
  let line = first + 1;
  let depth = 0;
  let fence = "";
  let earliest = 0;
  for (; line < limit; line++) {
    const text = textAt(state, line);
    if (text && (state.sCount[line] ?? 0) < state.blkIndent) break;
    const marks = /^(`{3,}(?!.*`)|~{3,})/.exec(text)?.[0];
    if (fence) fence = marks?.startsWith(fence) && text.trim() === marks ? "" : fence;
    else if (marks) fence = marks;
    else if ((OPENING.exec(text)?.[1]?.length ?? 0) >= colons) depth++;
    else if (/^:+\s*$/.test(text) && text.trim().length >= colons) {
      earliest ||= line;
      if (!depth--) return [line, true];
    }
  }
  return [earliest || line, earliest > 0];
}

/** A tab's label is often a name, such as `__init__.py` or `List<String>`. Only code, emoji and `**bold**` are markup in it. */
const asWritten = (label: string): string =>
  label.replace(/`[^`]*`|:[\w+-]+:|\*\*\w[^*]*\*\*|\\[^\w\s]|([<_*"'~$[])/g, (all, sign) =>
    sign ? `\\${sign}` : all,
  );

function pushTitle(state: StateBlock, tag: string, className: string, text: string): void {
  const open = state.push("container_title_open", tag, 1);
  if (className) open.attrSet("class", className);
  Object.assign(state.push("inline", "", 0), { content: text, children: [] });
  state.push("container_title_close", tag, -1);
}

const container: RuleBlock = (state, first, limit, silent) => {
  if (state.src[(state.bMarks[first] ?? 0) + (state.tShift[first] ?? 0)] !== ":" || isCode(state, first))
    return false;
  const [, colons, name = "", bracketed, rest] = OPENING.exec(textAt(state, first)) ?? [];
  if (!colons || silent) return Boolean(colons);
  const kind = name.toLowerCase();
  const title = bracketed ?? rest;
  const [end, isClosed] = endOf(state, first, limit, colons.length);
  const tag = kind === "details" ? "details" : "div";
  const start = state.tokens.length;
  const { parentType, lineMax } = state;

  if (kind === "tab") pushTitle(state, "p", "tab-label", asWritten(title || "Tab"));
  else {
    const open = state.push("container_open", tag, 1);
    if (tag === "div")
      open.attrSet(
        "class",
        Object.hasOwn(PLAIN, kind) ? String(PLAIN[kind]) : `markdown-alert markdown-alert-${kind}`,
      );
    if (tag === "details") pushTitle(state, "summary", "", title || "Details");
    else if (!Object.hasOwn(PLAIN, kind))
      pushTitle(state, "p", "markdown-alert-title", title || humanize(kind));
    else if (title && kind === "card") pushTitle(state, "p", "card-title", title);
  }
  Object.assign(state, { parentType: kind === "tabs" ? "tabs" : "container", lineMax: end });
  state.env.tabDepth = (state.env.tabDepth ?? 0) + Number(kind === "tabs");
  state.md.block.tokenize(state, first + 1, end);
  state.env.tabDepth -= Number(kind === "tabs");
  Object.assign(state, { parentType, lineMax, line: end + Number(isClosed) });
  if (PLAIN[kind] === "tabs") labelTabs(state.tokens.slice(start + 1), state.level, kind);
  if (kind !== "tab") state.push("container_close", tag, -1);
  return true;
};

/** Where no tab is marked, each heading of the first one's rank starts one, or else each fence does. */
function labelTabs(tokens: Token[], level: number, kind: string): void {
  const own = tokens.filter((token) => token.level === level);
  if (own.some((token) => token.attrGet("class") === "tab-label")) return;
  const rank = kind === "tabs" && own[0]?.type === "heading_open" && own[0].tag;
  for (const token of own) {
    if (!rank && token.type === "fence")
      token.meta = {
        ...token.meta,
        tab: readFenceInfo(token.info).title ?? readFenceInfo(token.info).language,
      };
    if (token.tag !== rank) continue;
    Object.assign(token, { type: token.type.replace("heading", "container_title"), tag: "p" });
    if (token.nesting === 1) token.attrSet("class", "tab-label");
  }
}

const tabStart: RuleBlock = (state, line, _limit, silent) => {
  const label = state.env.tabDepth && !isCode(state, line) && TAB.exec(textAt(state, line))?.[2];
  if (!label || silent) return Boolean(label);
  pushTitle(state, "p", "tab-label", asWritten(label));
  state.line = line + 1;
  return true;
};

export function containers(md: MarkdownIt): void {
  const alt = ["paragraph", "reference", "blockquote", "list"];
  md.block.ruler.before("fence", "container", container, { alt });
  md.block.ruler.before("fence", "tab", tabStart, { alt });
  md.renderer.rules.container_open = (tokens, index, _options, _env, self) =>
    `<${tokens[index]?.tag}${tokens[index] ? self.renderAttrs(tokens[index]) : ""}>`;

  // `:badge[New]`, or `:badge[Old]{warning}`.
  md.inline.ruler.before("link", "badge", (state, silent) => {
    const found =
      state.src.startsWith(":badge[", state.pos) &&
      /^:badge\[([^\]\n]+)\](?:\{\.?([a-z]+)\})?/.exec(state.src.slice(state.pos, state.posMax));
    if (!found) return false;
    const [whole, text = "", tone] = found;
    if (!silent)
      state.push("html_inline", "", 0).content =
        `<span class="badge${tone ? ` badge-${tone}` : ""}">${md.utils.escapeHtml(text)}</span>`;
    state.pos += whole.length;
    return true;
  });
}

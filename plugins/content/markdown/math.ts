import type MarkdownIt from "markdown-it";
import type { RuleBlock } from "markdown-it/lib/parser_block.mjs";
import type { RuleInline } from "markdown-it/lib/parser_inline.mjs";
import type Temml from "temml";
import { lazy, markup, stripExpressions } from "../../../lib/internal.ts";

const temml = lazy<typeof Temml>("temml", import.meta.url);

/**
 * One dollar opens a formula only before a character that could start one, and the next closes it only after
 * one that could end it, with no word to follow. So `$5 and $10`, `$HOME/$USER` and `${…}` are text.
 */
const INLINE =
  /\$`([^`]{1,2000})`\$|\$\$((?:[^$\\`]|\\.){1,5000})\$\$|\$(?![\s{$.,;:)])((?:[^$\\`]|\\.){1,2000})(?<![\s(/:="–-])\$(?![\w{($])/sy;
/** What stands between two dollars in prose, and in no formula. */
const PROSE = [
  // A price or a shell variable, and then a word.
  /^(?:[\d.,]+[kKM]?|[A-Z_]{3,})[\s,;]+\(?\p{Ll}{2,}(?![\p{L}(])/u,
  // Nothing but words, as in "$$ or $$$".
  /^(?=.*\s)(?=.*\p{L}{2})[\p{L}\s,.;:'’"“”()-]+(?<!\))$|^[\s,;]+$/su,
  // A script that formulas hold only in \text.
  /^[^\\]*[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}，。、]/u,
];

export const MATH_ERROR = "math-error";

/** Given as the page, it gets each formula's TeX by its MathML. */
export interface FormulaCollector {
  filePath: string;
  formulas: Map<string, string>;
}

/** What markdown-it keeps while it renders one text. */
interface Env {
  page?: Partial<FormulaCollector>;
  /** What earlier formulas defined with `\gdef`. */
  macros?: Record<string, string>;
}

export function renderMath(tex: string, displayMode: boolean, env: Env): string {
  try {
    env.macros ??= {};
    const html = temml().renderToString(tex.trim(), { displayMode, throwOnError: true, macros: env.macros });
    env.page?.formulas?.set(html, tex.trim());
    return html;
  } catch (error) {
    return markup`<code class="${MATH_ERROR}" title="${(error as Error).message.trim().split("\n")[0]}">${tex.trim()}</code>`
      .html;
  }
}

/** The formula that starts at this offset of a paragraph, if one does. */
export function formulaAt(
  src: string,
  pos: number,
): { length: number; tex: string; isDisplay: boolean } | undefined {
  if (src[pos] !== "$" || /[\w$]/.test(src[pos - 1] ?? "")) return undefined;
  INLINE.lastIndex = pos;
  const [whole = "", quoted, display, plain] = INLINE.exec(src) ?? [];
  const tex = quoted ?? display ?? plain;
  if (
    !tex?.trim() ||
    stripExpressions(tex) !== tex ||
    (!quoted && PROSE.slice(Number(Boolean(display)), display ? 2 : 3).some((sign) => sign.test(tex))) ||
    (display && src[pos + whole.length] === "$")
  )
    return undefined;
  return { length: whole.length, tex, isDisplay: Boolean(display) };
}

const inline: RuleInline = (state, silent) => {
  const formula = formulaAt(state.src, state.pos);
  if (!formula || state.pos + formula.length > state.posMax) return false;
  if (!silent)
    Object.assign(state.push("math", "math", 0), {
      content: formula.tex,
      markup: formula.isDisplay ? "$$" : "$",
    });
  state.pos += formula.length;
  return true;
};

const block: RuleBlock = (state, first, end, silent) => {
  const startOf = (line: number): number => (state.bMarks[line] ?? 0) + (state.tShift[line] ?? 0);
  if (!state.src.startsWith("$$", startOf(first)) || (state.sCount[first] ?? 0) - state.blkIndent >= 4)
    return false;
  let text = "";
  for (let line = first; line < end && !state.isEmpty(line); line++) {
    text += `${state.src.slice(startOf(line), state.eMarks[line])}\n`;
    const closing = text.indexOf("$$", 2);
    if (closing === -1) continue;
    if (text.slice(closing + 2).trim() || stripExpressions(text) !== text) return false;
    if (!silent)
      Object.assign(state.push("math", "math", 0), { content: text.slice(2, closing), markup: "$$" });
    if (!silent) state.line = line + 1;
    return true;
  }
  return false;
};

/** TeX between dollars, as MathML. */
export function math(md: MarkdownIt): void {
  md.inline.ruler.after("escape", "math", inline);
  md.block.ruler.before("fence", "math", block, { alt: ["paragraph", "blockquote", "list"] });
  md.renderer.rules.math = (tokens, index, _options, env) =>
    renderMath(tokens[index]?.content ?? "", tokens[index]?.markup === "$$", env) +
    (tokens[index]?.block ? "\n" : "");
}

import type MarkdownIt from "markdown-it";
import { escapeHtml } from "../../../lib/internal.ts";
import { markLines } from "./codeLines.ts";
import { takeMarks } from "./commentMarks.ts";
import { readFenceInfo } from "./fenceInfo.ts";
import { renderMath } from "./math.ts";
import { textToCopy } from "./textToCopy.ts";

/** On a block whose fence has parts that mean nothing here. The plugin warns of them, since Markdown is rendered on threads. */
export const UNKNOWN = "data-unknown";
const FILE = /\bfile=(?:"([^"]+)"|'([^']+)'|(\S+))/;

/** A box that scrolls sideways must take the focus, or a keyboard can't scroll it. */
const scrolling = (html: string, classes: string[] = [], attributes = ""): string =>
  `<div class="${["scroll", ...classes].join(" ")}" tabindex="0"${attributes}>${html}`;

/** Titles, marks and numbers, `mermaid` and `math` fences, and a scrolling box for code and tables. */
export function fences(md: MarkdownIt, withMath: boolean): void {
  const { rules } = md.renderer;
  const { fence, code_block } = rules;
  const escapeText = md.utils.escapeHtml;
  rules.table_open = (tokens, index, options, _env, self) =>
    scrolling(self.renderToken(tokens, index, options));
  rules.table_close = () => "</table></div>\n";
  rules.code_block = (...args) => `${scrolling(code_block?.(...args).trim() ?? "")}</div>\n`;
  rules.fence = (tokens, index, options, env, self) => {
    const token = tokens[index];
    if (!token) return "";
    // Backslashes stay, since they may be a pattern's.
    const written = token.info.replace(/&#?\w+;/g, md.utils.unescapeAll).trim();
    const tab =
      token.meta?.tab === undefined ? "" : `<p class="tab-label">${escapeText(token.meta.tab || "Text")}</p>`;
    const file = !token.content.trim() && FILE.exec(written);
    // The plugin fills it in, since Markdown is cached by its text alone. The first title counts, so an empty one hides a tab's.
    if (file) {
      const rest = written
        .replace(file[0], "")
        .trim()
        .replace(/^\S+/, tab ? '$& title=""' : "$&");
      return `${tab}<div data-snippet="${escapeText(file.slice(1).join(""))}" data-info="${escapeText(rest)}"></div>\n`;
    }
    const info = readFenceInfo(written);
    if (info.language === "mermaid") return `<pre class="mermaid">${escapeText(token.content)}</pre>\n`;
    if (info.language === "math" && withMath) return `${renderMath(token.content, true, env)}\n`;
    token.info = info.language;
    token.content = takeMarks(token.content, info);
    const html = markLines(fence?.(tokens, index, options, env, self).trim() ?? "", token.content, info);
    const attributes = Object.entries({
      "data-copy": textToCopy(token.content, info),
      [UNKNOWN]: info.unknown.join("\n") || undefined,
    }).map(([name, value]) => (value === undefined ? "" : ` ${name}="${escapeHtml(value)}"`));
    const box = `${scrolling(html, info.classes, attributes.join(""))}</div>\n`;
    return info.title && !tab
      ? `<figure class="code"><figcaption>${escapeText(info.title)}</figcaption>${box}</figure>\n`
      : tab + box;
  };
}

import type MarkdownIt from "markdown-it";
import { readFenceInfo, TITLE } from "./fenceInfo.ts";
import { renderMath } from "./math.ts";

const FILE = /\bfile=(?:"([^"]+)"|'([^']+)'|(\S+))/;

/** A box that scrolls sideways must take the focus, or a keyboard can't scroll it. */
const scrolling = (html: string): string => `<div class="scroll" tabindex="0">${html}`;

/** Titles and marked lines, `mermaid` and `math` fences, and a scrolling box for code and tables. */
export function fences(md: MarkdownIt, withMath: boolean): void {
  const { rules } = md.renderer;
  const { fence, code_block } = rules;
  const { escapeHtml } = md.utils;
  rules.table_open = (tokens, index, options, _env, self) =>
    scrolling(self.renderToken(tokens, index, options));
  rules.table_close = () => "</table></div>\n";
  rules.code_block = (...args) => `${scrolling(code_block?.(...args).trim() ?? "")}</div>\n`;
  rules.fence = (tokens, index, ...rest) => {
    const token = tokens[index];
    if (!token) return "";
    const info = md.utils.unescapeAll(token.info).trim();
    const tab =
      token.meta?.tab === undefined ? "" : `<p class="tab-label">${escapeHtml(token.meta.tab || "Text")}</p>`;
    const file = !token.content.trim() && FILE.exec(info);
    // The plugin fills it in, since Markdown is rendered on threads and cached by its text alone.
    if (file) {
      const rest = info.replace(file[0], "").replace(tab ? TITLE : /^$/, "");
      return `${tab}<div data-snippet="${escapeHtml(file.slice(1).join(""))}" data-info="${escapeHtml(rest.trim())}"></div>\n`;
    }
    const { language, title, marked } = readFenceInfo(info);
    if (language === "mermaid") return `<pre class="mermaid">${escapeHtml(token.content)}</pre>\n`;
    if (language === "math" && withMath) return `${renderMath(token.content, true)}\n`;
    token.info = language;
    const html = fence?.(tokens, index, ...rest).trim() ?? "";
    const box = `${scrolling(marked.length ? markLines(html, marked) : html)}</div>\n`;
    return title && !tab
      ? `<figure class="code"><figcaption>${escapeHtml(title)}</figcaption>${box}</figure>\n`
      : tab + box;
  };
}

/** A highlighted span may cross lines, so each line closes and reopens those that it is in. */
function markLines(html: string, ranges: [number, number][]): string {
  const [, head, code, tail] = /^(<pre[^>]*><code[^>]*>)(.*)(<\/code><\/pre>)$/s.exec(html) ?? [];
  if (!code) return html;
  const open: string[] = [];
  const lines = code.split("\n").map((line, index) => {
    const reopened = open.join("");
    for (const [tag] of line.matchAll(/<\/?span[^>]*>/g)) tag[1] === "/" ? open.pop() : open.push(tag);
    const whole = reopened + line + "</span>".repeat(open.length);
    return ranges.some(([first, last]) => first <= index + 1 && index + 1 <= last)
      ? `<mark>${whole}</mark>`
      : whole;
  });
  return head + lines.join("\n") + tail;
}

// Attribute lists, as kramdown, Python-Markdown and Hugo write them: `{: .note }`, `{ width=300 }`, `{#id}`.
import { dedent, markup } from "../../../lib/internal.ts";
import { argumentsOf } from "./dialects.ts";
import { container, inProse, type Note } from "./lines.ts";
import { codeLinesIn } from "./markdown.ts";

const ITEM = String.raw`(?:[.#][\w-]+|[\w-]+=(?:"[^"\n]*"|'[^'\n]*'|[^\s{}]+))`;
const LIST = String.raw`\{(?::(?!:)[^{}\n]*|[ \t]*(?:${ITEM}[ \t]*)+)\}`;
const ALERT =
  /\.(?:prompt-|notice--|alert-|callout-)?(note|tip|info|warning|danger|important|caution|highlight|new|success|notice|primary)(-title)?(?![\w-])/;
/** A paragraph or a quote: lines that are not blank, and are no heading or attribute list. */
const BLOCK = String.raw`(?:(?![ \t]*(?:\{:|#{1,6} |<\/?div|$)).+\n)+`;
const BLOCK_TAG = "div|details|section|figure|figcaption|blockquote|aside|article|center|dd|td|li";

const pattern = (source: string): RegExp => new RegExp(source, "gm");

/** What a list with no colon may follow within a line: a link, a picture, code or emphasis. Only Python-Markdown has those. */
const AFTER_INLINE = String.raw`(?<=\]\([^\n]*\)|\]\[[^\]\n]*\]|\x01|\*[^\s*][^*\n]*\*{1,2})`;

/** Returns the text with our spellings, and whether it asked for a table of contents. */
export function convertAttributes(
  source: string,
  note: Note,
  hasInlineLists: boolean,
): { text: string; hasContents: boolean } {
  let hasContents = false;
  const drop = (list: string, kept = /^$/): string => {
    const rest = list
      .slice(1, -1)
      .replace(/^:/, "")
      .replace(kept, "")
      .replace(/loading=["']?lazy["']?/, "")
      .trim();
    if (rest) note("dropped", `{${rest}}`, list);
    return "";
  };
  const alert = (all: string, list: string, block: string): string => {
    const [, kind, isTitled] = ALERT.exec(list) ?? [];
    if (!kind) return all;
    drop(list, ALERT);
    const [title, ...rest] = dedent(block).replace(/^> ?/gm, "").split("\n");
    const body = isTitled ? rest.join("\n") : [title, ...rest].join("\n");
    return `${container(kind, isTitled && title, body).replace(/^/gm, /^ */.exec(block)?.[0] ?? "")}\n`;
  };

  if (!/\{|\[TOC\]|markdown/i.test(source)) return { text: source, hasContents };
  const opened = inProse(`${source}\n`, openHtml);
  const inline = hasInlineLists ? AFTER_INLINE : String.raw`(?<=[)\]*_\x01"])(?=\{:)`;
  const convert = (prose: string): string =>
    prose
      .replace(/\{::comment\}[\s\S]*?\{:\/(comment)?\}/g, (all) => note("dropped", "a comment", all) ?? "")
      .replace(
        /^(?:#+ .*contents.*\n(?:\{:.*\}\n)?\n*)?(?:(?:[-*]|\d\.) .*\n *\{: *toc *\}|\[TOC\]) *$/gim,
        (all) => {
          hasContents = true;
          // The heading may say more than "Contents".
          if (/^#+ (?!(table of )?contents:?\s*$)/im.test(all)) return all.replace(/\n[\s\S]*/, "");
          return "";
        },
      )
      .replace(pattern(String.raw`(?<=^\n|\n\n|>\n)^ *(\{:.*\}) *\n(${BLOCK})`), alert)
      .replace(pattern(String.raw`(?<=^\n|\n\n|(?<![\s\S]))(${BLOCK}) *(\{:.*\}) *\n`), (all, block, list) =>
        alert(all, list, block),
      )
      // A heading's list may be on the line below it.
      .replace(
        pattern(String.raw`^( *(?:[-*+] +)?#{1,6} .*?)[ \t]*\n?(${LIST})[ \t]*$`),
        (_, heading, list) => {
          const id = /[{:\s]#([\w.:-]+)/.exec(list)?.[1] ?? argumentsOf(list.slice(1, -1)).named.id;
          drop(list, /#[\w.:-]+|id=\S+/);
          return id ? `${heading.replace(/[ \t]+#+$/, "")} {#${id}}` : heading;
        },
      )
      .replace(
        pattern(String.raw`!\[([^\]\n]*)\]\(([^\s()]+)(?: +"([^"\n]*)")?\)(${LIST})`),
        (all, alt, src, title, list) => {
          const { width, height } = argumentsOf(list.slice(1, -1).replace(/^:/, "")).named;
          drop(list, /\b(width|height)=\S+/g);
          const sizes = Object.entries({ title, width, height }).map(([name, value]) =>
            value ? markup` ${name}="${value}"`.html : "",
          );
          return width || height
            ? markup`<img src="${src}" alt="${alt}"${{ html: sizes.join("") }}>`.html
            : all.slice(0, -list.length);
        },
      )
      .replace(
        pattern(
          String.raw`^[ \t>]*(${LIST})[ \t]*\n|${inline}(${LIST})|(\{:(?!:)\s*[.#][^{}\n]*\}|\{::.*?\}|\{:\/\w*\})`,
        ),
        (_, ...lists) => drop(lists.slice(0, 3).join("")),
      );
  const text = inProse(opened, convert, { isCode: codeLinesIn(opened) });
  return { text: text.slice(0, -1), hasContents };
}

/** In CommonMark, Markdown inside HTML needs a blank line on either side, where the others need `markdown="1"`. */
function openHtml(prose: string): string {
  if (!/<\w+[^<>]*\smarkdown\b/.test(prose)) return prose;
  return prose
    .replace(
      /^( *)(.*<(\w+)[^<>]*?)\smarkdown(?:=["']?\w+["']?)?([^<>]*>)[ \t]*\n?((?:(?:\1 {4}.*)?\n)*)/gm,
      (_, indent, start, name, end, inner) => {
        const isBlock = new RegExp(`^(${BLOCK_TAG})$`).test(name);
        return `${indent}${start}${end}${isBlock ? "\n\n" : ""}${inner.trim() ? dedent(inner).replace(/^(?=.)/gm, indent) : inner}`;
      },
    )
    .replace(pattern(String.raw`^( *<\/(?:${BLOCK_TAG}|summary)>|.*<\/summary>) *\n(?= *[^\s<])`), "$1\n\n");
}

import type grayMatter from "gray-matter";
import { lazy } from "../lazy.ts";
import type { Frontmatter } from "../Page.ts";
import { BuildError, lineAt, problemsOf } from "../problems.ts";
import { type Data, isRecord } from "../values.ts";
import { type Format, formatOf, parseData } from "./formats.ts";
import { KNOWN_KEYS, readFrontmatter, TEXT_KEYS } from "./frontmatter.ts";

const matter = lazy<typeof grayMatter>("gray-matter");

/** A page, layout or partial, split into its front matter and its body. */
export interface Document {
  filePath: string;
  frontmatter: Frontmatter;
  /** The text above the body. */
  head: string;
  body: string;
  bodyLine: number;
}

const OPENING = /^(?:[ \t]*\n)*(---|\+\+\+|;;;)([a-z]*| +(?:js|javascript|json|toml|yaml))[ \t]*\n/i;
const FENCES: Record<string, { format: Format; closing: RegExp }> = {
  "---": { format: "yaml", closing: /^(?:---|\.\.\.)[ \t]*(?:\n|(?![\s\S]))/m },
  "+++": { format: "toml", closing: /^\+\+\+[ \t]*(?:\n|(?![\s\S]))/m },
  ";;;": { format: "json", closing: /^;;;[ \t]*(?:\n|(?![\s\S]))/m },
};
const KNOWN_ENTRY = new RegExp(`^\\W*(?:${KNOWN_KEYS.join("|")})["']?\\s*[:=]`, "im");

// gray-matter's own engines run code and misread dates. Passing any options also turns its shared cache off.
const ENGINES = {
  yaml: (text: string) => parseData(text, "yaml", TEXT_KEYS) as object,
  json: (text: string) => parseData(text, "json") as object,
  toml: (text: string) => parseData(text, "toml") as object,
};

export function readDocument(filePath: string, text: string): Document {
  const [data, length] = fenced(text) ?? bareJson(filePath, text) ?? [{}, 0];
  const head = text.slice(0, length);
  return {
    filePath,
    frontmatter: readFrontmatter(data, head),
    head,
    body: text.slice(length),
    bodyLine: lineAt(text, length),
  };
}

function fenced(text: string): [Data, number] | undefined {
  const [opening, fence = "", tag = ""] = OPENING.exec(text) ?? [];
  const style = FENCES[fence];
  if (!opening || !style) return undefined;
  const line = lineAt(opening, opening.length - 1);
  const refuse = (message: string, hint: string): never => {
    throw new BuildError({ line, message, hint });
  };

  const rest = text.slice(opening.length);
  const closing = style.closing.exec(rest);
  const language = tag ? formatOf(tag.trim()) : style.format;
  if (!language) {
    if (!closing) return undefined;
    return refuse(
      `front matter in "${tag.trim()}" is not supported, and is never run`,
      "Write it as YAML, TOML or JSON.",
    );
  }
  const block = closing ? rest.slice(0, closing.index) : (rest.trimStart().split("\n\n", 1)[0] ?? "");
  if (!closing) {
    return KNOWN_ENTRY.test(block)
      ? refuse("the front matter is never closed", `End it with a line of ${fence}.`)
      : undefined;
  }
  if (fence === "---" && !tag && isProse(block)) return undefined;

  let data: unknown;
  try {
    data = matter()(`---\n${block}\n---`, { language, engines: ENGINES }).data ?? {};
  } catch (error) {
    throw new BuildError(
      problemsOf(error).map((problem) => ({ ...problem, line: line - 1 + (problem.line ?? 1) })),
    );
  }
  if (!isRecord(data))
    return refuse("the front matter is not a set of keys and values", "Write `key: value`, with a space.");
  return [data, opening.length + closing.index + closing[0].length];
}

/** Whether the text between two `---` lines is a body's, with rules above and below. */
function isProse(block: string): boolean {
  if (KNOWN_ENTRY.test(block) || !block.trim()) return false;
  const first = /^[ \t]*[^#\s].*/m.exec(block)?.[0];
  const spaced = /^[ \t]*\n/.test(block);
  if (!first) return spaced || block.endsWith("\n\n") || /^#+ \p{Lu}[^:]*$/u.test(block);
  return !(spaced ? /^\s*[a-z_][\w-]*:(\s|$)/ : /^\s*(\{|[^\s:*>[-][^:]{0,40}:(\s|$))/).test(first);
}

/** Hugo's form: a JSON object with no fence. In a template it may be the output itself, so it is left. */
function bareJson(filePath: string, text: string): [Data, number] | undefined {
  if (/\.eta$/i.test(filePath) || !/^\s*\{\s*"/.test(text)) return undefined;
  const end = /^\s*\{.*\}[ \t]*(?:\n|$)/.exec(text) ?? /^[\s\S]*?\n\}[ \t]*(?:\n|$)/.exec(text);
  return end ? [parseData(end[0], "json") as Data, end[0].length] : undefined;
}

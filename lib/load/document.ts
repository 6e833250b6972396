import type grayMatter from "gray-matter";
import type { Frontmatter } from "../model/Page.ts";
import { lazy } from "../util/lazy.ts";
import { BuildError, lineAt, problemsOf, refuse } from "../util/problems.ts";
import { type Data, isRecord } from "../util/values.ts";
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

// gray-matter's own YAML engine misreads dates. Passing any options also turns its shared cache off.
const OPTIONS = { engines: { yaml: (text: string) => parseData(text, "yaml", TEXT_KEYS) as object } };

export function readDocument(filePath: string, text: string): Document {
  const [data, length] = ordinary(text) ?? unusual(text) ?? bareJson(filePath, text) ?? [{}, 0];
  const head = text.slice(0, length);
  return {
    filePath,
    frontmatter: readFrontmatter(data, head),
    head,
    body: text.slice(length),
    bodyLine: lineAt(text, length),
  };
}

/** YAML between two `---` lines at the very top, which nearly every page has. */
function ordinary(text: string): [Data, number] | undefined {
  if (!text.startsWith("---\n")) return undefined;
  // The library copies all that it is given, and the rest of a long page is only body.
  const top = text.slice(0, 800);
  try {
    const { data, matter: block, content } = matter()(top, OPTIONS);
    const length = top.length - content.length;
    const isExact =
      top.startsWith(`---${block}\n---\n`) && length === block.length + 8 && !block.includes("\n...");
    if (isExact && isRecord(data) && !isProse(`${block.slice(1)}\n`)) return [data, length];
  } catch {
    // `unusual` explains what is wrong.
  }
  return undefined;
}

/** Other fences and languages, blank lines above them, and all that gets an error. */
function unusual(text: string): [Data, number] | undefined {
  const [opening, fence = "", tag = ""] = OPENING.exec(text) ?? [];
  const style = FENCES[fence];
  if (!opening || !style) return undefined;
  const line = lineAt(opening, opening.length - 1);
  const fail = (message: string, hint: string): never => refuse(message, hint, { line });

  const rest = text.slice(opening.length);
  const closing = style.closing.exec(rest);
  const language = tag ? formatOf(tag.trim()) : style.format;
  if (!language) {
    if (!closing) return undefined;
    return fail(
      `front matter in "${tag.trim()}" is not supported, and is never run`,
      "Write it as YAML, TOML or JSON.",
    );
  }
  const block = closing ? rest.slice(0, closing.index) : (rest.trimStart().split("\n\n", 1)[0] ?? "");
  if (!closing) {
    return KNOWN_ENTRY.test(block)
      ? fail("the front matter is never closed", `End it with a line of ${fence}.`)
      : undefined;
  }
  if (fence === "---" && !tag && isProse(block)) return undefined;

  let data: unknown;
  try {
    data = parseData(`\n${block}`, language, TEXT_KEYS) ?? {};
  } catch (error) {
    throw new BuildError(
      problemsOf(error).map((problem) => ({ ...problem, line: line - 1 + (problem.line ?? 1) })),
    );
  }
  if (!isRecord(data))
    return fail("the front matter is not a set of keys and values", "Write `key: value`, with a space.");
  return [data, opening.length + closing.index + closing[0].length];
}

/** True if the text between two `---` lines is prose between two horizontal rules, and not front matter. */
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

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
  /** The front matter as written, with any keys that were not taken. */
  written: Data;
  /** The text above the body. */
  head: string;
  body: string;
  bodyLine: number;
}

/** The language that each fence stands for, unless its first line names another, as in `---json`. */
const FENCES: Record<string, Format> = { "---": "yaml", "+++": "toml", ";;;": "json" };
/** Most front matter lies within this many characters. The library copies all that it is given. */
const TOP = 800;
const KNOWN_ENTRY = new RegExp(`^\\W*(?:${KNOWN_KEYS.join("|")})["']?\\s*[:=]`, "im");

/** `adopt` may change the front matter before it is checked. */
export function readDocument(filePath: string, text: string, adopt = (data: Data): Data => data): Document {
  const [data, length] = fenced(text) ?? bareJson(filePath, text) ?? [{}, 0];
  const head = text.slice(0, length);
  return {
    filePath,
    frontmatter: readFrontmatter(adopt(data), head),
    written: data,
    head,
    body: text.slice(length),
    bodyLine: lineAt(text, length),
  };
}

/** The text between two fences, as gray-matter finds it. Undefined if the second is missing. */
function blockIn(text: string, fence: string): string | undefined {
  // The library knows one spelling of each fence. None of this changes the number of a line.
  const tidy = text.replace(/^(---|\+\+\+|;;;|\.\.\.)[ \t]*$/gm, (_, mark) =>
    mark === "..." && fence === "---" ? fence : mark,
  );
  // Its own engines misread dates, and run JavaScript. Passing any options also turns its shared cache off.
  const options = { delimiters: [fence, `${fence}\n`] as [string, string], engines: { yaml: () => ({}) } };
  const { matter: block, content } = matter()(`${tidy}\nend`, options);
  return content ? block : undefined;
}

/** The front matter at the top of a text, after any blank lines, and where it ends. */
function fenced(text: string): [Data, number] | undefined {
  const start = /^(?:[ \t]*\n)*/.exec(text)?.[0].length ?? 0;
  const fence = text.slice(start, start + 3);
  const firstEnd = text.indexOf("\n", start);
  const tag = text.slice(start + 3, firstEnd).trimEnd();
  if (!FENCES[fence] || firstEnd === -1 || !/^([a-z]*| +(js|javascript|json|toml|yaml))$/i.test(tag))
    return undefined;

  const line = lineAt(text, start);
  const fail = (message: string, hint: string): never => refuse(message, hint, { line });
  const language = tag ? formatOf(tag.trim()) : FENCES[fence];
  const upTo = (end: number): string | undefined => blockIn(fence + text.slice(firstEnd, end), fence);
  const found = upTo(text.lastIndexOf("\n", firstEnd + TOP)) ?? upTo(text.length);
  if (found === undefined) {
    const paragraph = text.slice(firstEnd).trimStart().split("\n\n", 1)[0] ?? "";
    if (language && KNOWN_ENTRY.test(paragraph))
      fail("the front matter is never closed", `End it with a line of ${fence}.`);
    return undefined;
  }
  if (!language)
    return fail(
      `front matter in "${tag.trim()}" is not supported, and is never run`,
      "Write it as YAML, TOML or JSON.",
    );

  // From the end of the first fence's line to the start of the second's.
  let end = firstEnd;
  for (let lines = found.split("\n").length; lines > 1; lines--) end = text.indexOf("\n", end + 1);
  const block = text.slice(firstEnd + 1, end + 1);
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
  return [data, text.indexOf("\n", end + 1) + 1 || text.length];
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

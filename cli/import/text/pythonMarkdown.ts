// The extensions of Python-Markdown that MkDocs sites use.
import { humanize } from "../../../lib/internal.ts";
import { dedent, indentOf } from "../../../lib/util/dedent.ts";
import { container, fenced, fencesIn, gap, indented, inProse, type Note } from "./lines.ts";
import { codeLinesIn } from "./markdown.ts";

/** A file's text, by a path that a page gives. Undefined if there is none. */
export type Read = (path: string) => string | undefined;

const INDENTED = /^(\s*)(!!!|\?\?\?\+?|===[!+]*) *([\w-]+)?((?: +[\w-]+)*) *(?:["'](.*)["'])?\s*$/;
const SLASHED = /^(\s*)(\/{3,}) *([\w-]+) *(?:\| *(.*))?$/;
const OBJECT = /^(\s*)::: *([\w.:/-]+)\s*$/;

/** Whether the site has a Markdown extension or a plugin whose name matches. Without it, its syntax is only text. */
export type Uses = (name: RegExp) => boolean;

export function convertPythonMarkdown(source: string, read: Read, uses: Uses, note: Note): string {
  const text = blocks(withSnippets(source, read, uses, note, 0), note);
  const keysOf = (all: string, keys: string): string =>
    uses(/\.keys$/)
      ? keys
          .split("+")
          .map((key) => `<kbd>${humanize(key)}</kbd>`)
          .join("+")
      : all;
  const convert = (prose: string): string =>
    prose
      .replace(/(?<!\w)\+\+([a-z\d"-]+(?:\+[a-z\d"-]+)*)\+\+/gi, keysOf)
      .replace(/(?<![=\w])==(?=\S)([^=\n]+)(?<=\S)==(?![=\w])/g, uses(/\.mark$/) ? "<mark>$1</mark>" : "$&")
      .replace(
        /:(?:material|fontawesome|octicons|simple)-[\w-]+:/g,
        (all) => note("dropped", `the icon ${all} shows as its name`, all) ?? all,
      )
      .replace(/^\*\[[^\]]+\]:.*\n/gm, (all) =>
        uses(/(^|\.)(abbr|extra)$/) ? (note("dropped", all) ?? "") : all,
      );
  return inProse(text, convert, { isCode: codeLinesIn(text) });
}

function blocks(text: string, note: Note): string {
  const lines = text.split("\n");
  const fences = fencesIn(lines);
  const out = [] as string[];
  let tabsEndAt = -1;
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] ?? "";
    const found = fences[at] ? undefined : (INDENTED.exec(line) ?? SLASHED.exec(line) ?? OBJECT.exec(line));
    const [, indent = "", marks = ""] = found ?? [];
    // A tab's label is in quotes.
    if (!found || !/\w/.test(line) || (marks.startsWith("=") && found[5] === undefined)) {
      out.push(line);
      continue;
    }
    const isSlashed = marks.startsWith("/");
    let end = at + 1;
    const isInside = (next: string): boolean =>
      isSlashed
        ? next.trim() !== marks || Boolean(fences[end])
        : !next.trim() || indentOf(next) > indentOf(line);
    while (end < lines.length && isInside(lines[end] ?? "")) end++;
    let body = dedent(lines.slice(at + 1, end).join("\n"));
    at = isSlashed ? end : end - 1;

    if (/^\w/.test(marks)) {
      note("lost", `::: ${marks} is made from code`, line);
      out.push("", `${indent}### \`${marks}\``, "", indent + gap("API reference"), "");
      continue;
    }
    const [kind = "note", title] = isSlashed
      ? found.slice(3)
      : [
          marks.startsWith("=") ? "tab" : found[3],
          found[5] ?? found[4]?.replace(/\b(inline|end)\b/g, "").trim(),
        ];
    if (isSlashed) body = body.replace(/^(?: {4}[\w-]+:.*\n)+/, (options) => note("dropped", options) ?? "");
    if (!isSlashed && found[4] && found[5] !== undefined) note("dropped", `the class${found[4]}`, line);
    const isFolded = marks.startsWith("?");
    const block = container(
      isFolded ? "details" : kind.replace(/^(admonition|html|caption)$/, "note"),
      title || (isFolded ? humanize(kind) : ""),
      blocks(body, note),
    );
    // A tab that follows another joins its set.
    const joins =
      kind === "tab" &&
      tabsEndAt >= 0 &&
      !marks.includes("!") &&
      out.slice(tabsEndAt + 1).every((other) => !other.trim());
    if (joins) out.length = tabsEndAt;
    else out.push("", ...(kind === "tab" ? [`${indent}::: tabs`] : []));
    out.push(indented(block, indent));
    tabsEndAt = kind === "tab" ? out.push(`${indent}:::`) - 1 : -1;
    out.push("");
  }
  return out.join("\n");
}

/** Fills in `--8<-- "file"`, `{!file!}` and `{* file hl[2] *}`. They work inside fences too. */
function withSnippets(text: string, read: Read, uses: Uses, note: Note, depth: number): string {
  const missing = (written: string): string =>
    note("lost", `the snippet ${written} was not found`, written) ?? gap(written);
  /** The patterns of extensions that the site lacks match nothing. */
  const only = (name: RegExp, pattern: RegExp): RegExp => (uses(name) ? pattern : /(?!)/);
  const fill = (written: string): string => {
    const [, path = "", from, to, section] =
      /^(.*?)(?::(\d*)(?::(\d*))?|:([a-z][\w-]*))?$/i.exec(written.trim()) ?? [];
    const whole = depth < 8 ? read(path) : undefined;
    if (whole === undefined) return missing(written);
    const part = section
      ? (new RegExp(String.raw`--8<-- \[start:${section}\].*\n([\s\S]*?)\n.*--8<-- \[end:${section}\]`).exec(
          whole,
        )?.[1] ?? missing(written))
      : whole
          .split("\n")
          .slice(Number(from || 1) - 1, Number(to) || undefined)
          .join("\n");
    return withSnippets(
      dedent(part.replace(/^.*--8<-- \[(start|end):.*\n?/gm, "").trimEnd()),
      read,
      uses,
      note,
      depth + 1,
    );
  };
  const fillLine = (_: string, indent: string, path: string): string => indented(fill(path), indent);
  return text
    .replace(only(/snippets/, /^( *)-+8<-+ *\n([\s\S]*?)\n *-+8<-+ *$/gm), (_, indent, list: string) =>
      indented(
        list
          .split("\n")
          .filter((path) => /^\s*[^\s;]/.test(path))
          .map(fill)
          .join("\n"),
        indent,
      ),
    )
    .replace(only(/snippets/, /^( *)-+8<-+ +["'](.+)["'] *$/gm), fillLine)
    .replace(only(/(mdx|markdown)_include/, /^( *)\{!>? *(.+?) *!\} *$/gm), fillLine)
    .replace(
      only(/macros|include-markdown/, /^( *)\{%\s*include(?:-markdown)?\s+["'](.+?)["'][^%]*%\} *$/gm),
      fillLine,
    )
    .replace(only(/(mdx|markdown)_include/, /^( *)\{\* +(\S+)(.*)\*\} *$/gm), (_, indent, path, options) => {
      const marked = /hl\[([\d,:]+)\]/.exec(options)?.[1]?.replaceAll(":", "-");
      return indented(
        fenced(`${path.replace(/.*\./, "")}${marked ? ` {${marked}}` : ""}`, fill(path)),
        indent,
      );
    });
}

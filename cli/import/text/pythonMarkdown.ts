// The extensions of Python-Markdown that MkDocs sites use.
import { humanize } from "../../../lib/index.ts";
import { dedent, indentOf } from "../../../lib/util/dedent.ts";
import { container, fenced, fencesIn, indented, inProse, type Note } from "./lines.ts";

/** A file's text, by a path that a page gives. Undefined if there is none. */
export type Read = (path: string) => string | undefined;

const INDENTED = /^(\s*)(!!!|\?\?\?\+?|===[!+]*) *([\w-]+)?((?: +[\w-]+)*) *(?:["'](.*)["'])?\s*$/;
const SLASHED = /^(\s*)(\/{3,}) *([\w-]+) *(?:\| *(.*))?$/;
const OBJECT = /^(\s*)::: +([\w.]+)\s*$/;

export function convertPythonMarkdown(text: string, read: Read, note: Note): string {
  return inProse(blocks(withSnippets(text, read, note, 0), note), (prose) =>
    prose
      .replace(/(?<!\w)\+\+([a-z\d"-]+(?:\+[a-z\d"-]+)*)\+\+/gi, (_, keys: string) =>
        keys
          .split("+")
          .map((key) => `<kbd>${humanize(key)}</kbd>`)
          .join("+"),
      )
      .replace(/(?<![=\w])==(?=\S)([^=\n]+)(?<=\S)==(?![=\w])/g, "<mark>$1</mark>")
      .replace(
        /:(?:material|fontawesome|octicons|simple)-[\w-]+:(?:\{.*?\})? ?|^\*\[[^\]]+\]:.*\n/gm,
        (all) => note("dropped", all) ?? "",
      ),
  );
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
    if (!found || !/\w/.test(line)) {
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
      note("component", `::: ${marks} is made from code, and is now only a heading`);
      out.push("", `${indent}### \`${marks}\``, "");
      continue;
    }
    const [kind = "note", title] = isSlashed
      ? found.slice(3)
      : [marks.startsWith("=") ? "tab" : found[3], found[5]];
    if (isSlashed) body = body.replace(/^(?: {4}[\w-]+:.*\n)+/, (options) => note("dropped", options) ?? "");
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
function withSnippets(text: string, read: Read, note: Note, depth: number): string {
  const fill = (written: string): string => {
    const [, path = "", from, to, section] =
      /^(.*?)(?::(\d*)(?::(\d*))?|:([a-z][\w-]*))?$/i.exec(written.trim()) ?? [];
    const whole = depth < 8 ? read(path) : undefined;
    if (whole === undefined) return note("link", `the snippet ${written}`) ?? "";
    const part = section
      ? (new RegExp(String.raw`--8<-- \[start:${section}\].*\n([\s\S]*?)\n.*--8<-- \[end:${section}\]`).exec(
          whole,
        )?.[1] ??
        note("link", `the snippet ${written}`) ??
        "")
      : whole
          .split("\n")
          .slice(Number(from || 1) - 1, Number(to) || undefined)
          .join("\n");
    return withSnippets(
      dedent(part.replace(/^.*--8<-- \[(start|end):.*\n?/gm, "").trimEnd()),
      read,
      note,
      depth + 1,
    );
  };
  return text
    .replace(/^( *)-+8<-+ *\n([\s\S]*?)\n *-+8<-+ *$/gm, (_, indent, list: string) =>
      indented(
        list
          .split("\n")
          .filter((path) => /^\s*[^\s;]/.test(path))
          .map(fill)
          .join("\n"),
        indent,
      ),
    )
    .replace(
      /^( *)(?:-+8<-+ +["'](.+)["']|\{!>? *(.+?) *!\}|\{% *include(?:-markdown)? +["'](.+?)["'][^%]*%\}) *$/gm,
      (_, indent, ...paths) => indented(fill(paths.slice(0, 3).join("")), indent),
    )
    .replace(/^( *)\{\* +(\S+)(.*)\*\} *$/gm, (_, indent, path, options) => {
      const marked = /hl\[([\d,:]+)\]/.exec(options)?.[1]?.replaceAll(":", "-");
      return indented(
        fenced(`${path.replace(/.*\./, "")}${marked ? ` {${marked}}` : ""}`, fill(path)),
        indent,
      );
    });
}

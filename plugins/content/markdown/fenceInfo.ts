// Reads what follows a fence's backticks, in the spellings of GitHub, Starlight, Docusaurus, VitePress, MkDocs, Hugo, Zola and mdBook.

/** How a line or a word is marked. */
export type Kind = "mark" | "ins" | "del" | "error" | "warning" | "focus";

export interface FenceInfo {
  language: string;
  title?: string;
  /** Ranges of lines, counted from 1. */
  lines: [kind: Kind, first: number, last: number][];
  words: [kind: Kind, pattern: RegExp][];
  /** The first line's number, if lines are numbered. */
  numberFrom?: number;
  /** For `diff lang="js"`: the lines start with + or -, and `language` is `js`. */
  isDiff: boolean;
  /** For the block's box: `terminal`, `unframed`, `wrap` and `no-copy`. */
  classes: string[];
  /** The parts that mean nothing here, as written. */
  unknown: string[];
}

const LANGUAGE = /^[\s{.]*([a-z\d][\w#+.-]*)(?![\w#+.-]|\s*=)(?::(?!(?:no-)?line-numbers)([^\s{]+))?/i;
const QUOTED = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|/(?:[^/\\]|\\.)+/(?![^\s,}])`;
const BRACKETED = String.raw`\[(?:[^[\]]|\[(?:[^[\]]|\[[^[\]]*\])*\])*\]`;
const RANGES = String.raw`\{(?:"[^"]*":)?[\d\s,-]+\}|\d[\d-]*(?:[ ,]\d[\d-]*)*(?![^\s,}])`;
/** An optional `key=`, and then a value. Other braces and commas only separate. */
const PART = new RegExp(String.raw`(?:([\w-]+)\s*=\s*)?(${QUOTED}|${BRACKETED}|${RANGES}|[^\s,{}=]+)`, "g");
/** Words for a tool that runs or formats the code, which change nothing on the page. */
const HARMLESS =
  /^(ignore(-\S+)?|no_run|should_panic|compile_fail|editable|noplay(ground|pen)|mdbook-runnable|edition\d*|E\d{4}|copy|select|no-line-numbers|preserveIndent|hangingIndent|anchorlinenos|lineanchors)$/;

const unquote = (value: string): string => value.replace(/^(["'])(.*)\1$/, "$2").replace(/\\(["'])/g, "$1");

export const literally = (text: string): RegExp => new RegExp(text.replace(/[^\w\s]/g, "\\$&"), "g");

export function readFenceInfo(written: string): FenceInfo {
  const [head = "", name = "", title] = LANGUAGE.exec(written) ?? [];
  const isRange = /^\d+(-\d+)?$/.test(name);
  const language = isRange ? "" : name;
  const info: FenceInfo = { language, title, lines: [], words: [], isDiff: false, classes: [], unknown: [] };
  const rest = written.slice(isRange ? 0 : head.length).replace(/(^|\}):/, "$1 ");
  for (const [part, key, value = ""] of rest.matchAll(PART)) {
    const isWord = !key && /^[.:]?[a-z]/i.test(value);
    const isKnown = isWord ? readPart(info, value.replace(/^[.:]/, ""), "") : readPart(info, key, value);
    if (!isKnown) info.unknown.push(part);
  }
  return info;
}

/** False if it is not understood. A word that stands alone has an empty value. */
function readPart(info: FenceInfo, key: string | undefined, written: string): boolean {
  const value = unquote(written);
  const number = /^\d+/.test(value) ? Number.parseInt(value, 10) : undefined;
  switch (key) {
    case undefined:
      if (!written.startsWith("[")) return readMark(info, "mark", written);
      info.title ??= written.slice(1, -1);
      return true;
    case "title":
    case "filename":
    case "file":
    case "name":
      info.title ??= value;
      return true;
    case "hl_lines":
    case "highlight":
    case "mark":
      return readMark(
        info,
        "mark",
        /^[[\d\s,"'\]-]+$/.test(written) ? `{${value.replace(/["']/g, "")}}` : written,
      );
    case "ins":
    case "del":
      return readMark(info, key, written);
    case "showLineNumbers":
    case "line-numbers":
    case "linenums":
    case "linenos":
      info.numberFrom = value === "false" ? undefined : (number ?? info.numberFrom ?? 1);
      return true;
    case "startLineNumber":
    case "linenostart":
      info.numberFrom = number;
      return number !== undefined;
    case "lang":
      info.isDiff = info.language === "diff";
      info.language = value;
      return true;
    case "frame":
      if (value !== "auto") info.classes.push(value === "terminal" ? value : "unframed");
      return /^(auto|terminal|code|none)$/.test(value);
    case "wrap":
    case "no-copy":
      if (value !== "false") info.classes.push(key);
      return true;
    default:
      return HARMLESS.test(key);
  }
}

/** Reads `{1,3-4}`, `"some text"` or `/a pattern/`. */
function readMark(info: FenceInfo, kind: Kind, written: string): boolean {
  if (/^[{[\d]/.test(written)) {
    const ranges = [...written.replace(/"[^"]*":/, "").matchAll(/(\d+)(?:-(\d+))?/g)];
    for (const [, first, last = first] of ranges) info.lines.push([kind, Number(first), Number(last)]);
    // A range's label, as in {"A":1-2}, is not shown.
    return ranges.length > 0 && !written.includes('":');
  }
  if (!/^(["'/]).+\1$/.test(written)) return false;
  try {
    const pattern = written.startsWith("/") ? written.slice(1, -1) : literally(unquote(written));
    info.words.push([kind, new RegExp(pattern, "gd")]);
    return true;
  } catch {
    return false;
  }
}

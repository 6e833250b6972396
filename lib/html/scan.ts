import { endsName } from "./attributes.ts";

/** Where a text's elements are. It holds only numbers and names, so that thousands of scans can be kept. */
export interface Scan {
  /** In lower case, in the order of their opening tags. */
  names: string[];
  /** `FIELDS` numbers for each element. */
  spans: Int32Array;
}

/** The offsets around an element's opening and closing tags, and its parent's index or -1. */
export const START = 0;
export const INSIDE = 1;
export const CLOSING = 2;
export const END = 3;
export const PARENT = 4;
export const FIELDS = 5;

const SPACE = String.raw`\t\n\f\r `;
// Every branch may end at the end of the text, so none ever backtracks.
const AFTER_NAME = new RegExp(`(?:[^>=]+|=[${SPACE}]*(?:"[^"]*"?|'[^']*'?|[^${SPACE}>]*))*>?`, "y");
const NOT_A_TAG = /<(?:!--(?:-?>|[\s\S]*?(?:--!?>|$))|[!?/][^>]*>?)?/y;
const SLASH = 47;
const CLOSE = 62;

const set = (names: string): Set<string> => new Set(names.split(" "));
const VOID = set("area base br col embed hr img input link meta param source track wbr");
const RAW_TEXT = set("script style textarea title xmp iframe noembed noframes");
/** Inside SVG and MathML, these hold HTML again. */
const HOLDS_HTML = set("foreignobject desc title mi mo mn ms mtext");
export const BLOCKS: Set<string> = set(
  "address article aside blockquote dd details div dl dt fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hr li main nav ol p pre section summary table tbody td tfoot th thead tr ul",
);
/** The open elements that an opening tag ends, where closing tags are optional. */
const ENDS = new Map([
  ...[...BLOCKS].map((name) => [name, set("p")] as const),
  ...Object.entries({
    li: "p li",
    "dd dt": "p dd dt",
    "td th": "p td th",
    tr: "p td th tr",
    "tbody tfoot": "p td th tr thead tbody",
    option: "option",
    body: "head",
  }).flatMap(([names, ended]) => names.split(" ").map((name) => [name, set(ended)] as const)),
]);

/** What an element's name says about it. */
interface Kind {
  written: string;
  name: string;
  ends: Set<string> | undefined;
  isVoid: boolean;
  isForeign: boolean;
  /** Finds the end of its content, where that is not markup. */
  closing: RegExp | undefined;
}

/** By a hash of their names as written, so that no string is cut out to look one up. */
const kinds: (Kind | undefined)[] = new Array(4096).fill(undefined);

function kindAt(text: string, from: number, to: number, hash: number): Kind {
  const known = kinds[hash];
  if (known?.written.length === to - from && text.startsWith(known.written, from)) return known;
  // A copy, since a slice would keep the whole page in memory.
  const written = Buffer.from(text.slice(from, to), "utf16le").toString("utf16le");
  const name = written.toLowerCase();
  const kind = {
    written,
    name,
    ends: ENDS.get(name),
    isVoid: VOID.has(name),
    isForeign: name === "svg" || name === "math",
    closing: RAW_TEXT.has(name) ? new RegExp(`</${name}[${SPACE}/>]`, "gi") : undefined,
  };
  kinds[hash] = kind;
  return kind;
}

/** Room for the offsets while a text is scanned. */
let room = new Int32Array(FIELDS * 1024);

/** In `xml`, no element is special. */
export function scan(text: string, xml: boolean): Scan {
  const names: string[] = [];
  /** The indexes of the open elements. */
  const open: number[] = [];
  /** For each of those, whether what it holds is XML. */
  const foreign: boolean[] = [];
  let depth = 0;
  const close = (closing: number, end: number): void => {
    const at = (open[--depth] as number) * FIELDS;
    room[at + CLOSING] = closing;
    room[at + END] = end;
  };
  const nameAt = (level: number): string => names[open[level] as number] as string;

  for (let end = 0, start = text.indexOf("<"); start !== -1; start = text.indexOf("<", end)) {
    const inXml = xml || (depth > 0 && foreign[depth - 1] === true);
    const from = text.charCodeAt(start + 1) === SLASH ? start + 2 : start + 1;
    const first = text.charCodeAt(from) | 32;
    // A name starts with a letter.
    if (first < 97 || first > 122) {
      const isData = inXml && text.startsWith("<![CDATA[", start);
      end = isData ? text.indexOf("]]>", start) + 1 || text.length : endOf(NOT_A_TAG, text, start);
      continue;
    }
    let to = from;
    let hash = 0;
    for (; to < text.length && !endsName(text.charCodeAt(to)); to++)
      hash = (hash * 37 + text.charCodeAt(to)) & 4095;
    end = text.charCodeAt(to) === CLOSE ? to + 1 : endOf(AFTER_NAME, text, to);
    const { name, ends, isVoid, isForeign, closing } = kindAt(text, from, to, hash);
    if (from > start + 1) {
      let level = depth - 1;
      while (level >= 0 && nameAt(level) !== name) level--;
      while (level >= 0 && depth > level) close(start, depth === level + 1 ? end : start);
      continue;
    }

    while (ends && !inXml && depth && ends.has(nameAt(depth - 1))) close(start, start);
    const at = names.length * FIELDS;
    if (at === room.length) {
      const filled = room;
      room = new Int32Array(at * 2);
      room.set(filled);
    }
    room[at + START] = start;
    room[at + INSIDE] = end;
    room[at + CLOSING] = end;
    room[at + END] = end;
    room[at + PARENT] = depth ? (open[depth - 1] as number) : -1;
    names.push(name);
    const isXml = inXml || isForeign;
    if (isXml ? text.charCodeAt(end - 2) === SLASH : isVoid) continue;
    open[depth] = names.length - 1;
    foreign[depth++] = isXml && !HOLDS_HTML.has(name);
    if (!isXml && closing) {
      closing.lastIndex = end;
      end = closing.exec(text)?.index ?? text.length;
    }
  }
  while (depth) close(text.length, text.length);
  return { names, spans: room.slice(0, names.length * FIELDS) };
}

function endOf(sticky: RegExp, text: string, from: number): number {
  sticky.lastIndex = from;
  sticky.test(text);
  return sticky.lastIndex;
}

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

export const SPACE = String.raw`\t\n\f\r `;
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
  name: string;
  ends: Set<string> | undefined;
  isVoid: boolean;
  isForeign: boolean;
  /** Finds the end of its content, where that is not markup. */
  closing: RegExp | undefined;
}

const kinds = new Map<string, Kind>();

function kindOf(written: string): Kind {
  const known = kinds.get(written);
  if (known) return known;
  const name = written.toLowerCase();
  const kind = {
    name,
    ends: ENDS.get(name),
    isVoid: VOID.has(name),
    isForeign: name === "svg" || name === "math",
    closing: RAW_TEXT.has(name) ? new RegExp(`</${name}[${SPACE}/>]`, "gi") : undefined,
  };
  if (kinds.size < 1000) kinds.set(written, kind);
  return kind;
}

/** In `xml`, no element is special. */
export function scan(text: string, xml: boolean): Scan {
  const names: string[] = [];
  const spans: number[] = [];
  const open: number[] = [];
  const openNames: string[] = [];
  /** For each open element, whether what it holds is XML. */
  const foreign: boolean[] = [];
  const close = (closing: number, end: number): void => {
    const at = (open.pop() ?? 0) * FIELDS;
    openNames.pop();
    foreign.pop();
    spans[at + CLOSING] = closing;
    spans[at + END] = end;
  };

  for (let end = 0, start = text.indexOf("<"); start !== -1; start = text.indexOf("<", end)) {
    const inXml = xml || foreign.at(-1) === true;
    const from = text.charCodeAt(start + 1) === SLASH ? start + 2 : start + 1;
    const to = endOfName(text, from);
    if (to === from) {
      const isData = inXml && text.startsWith("<![CDATA[", start);
      end = isData ? text.indexOf("]]>", start) + 1 || text.length : endOf(NOT_A_TAG, text, start);
      continue;
    }
    end = text.charCodeAt(to) === CLOSE ? to + 1 : endOf(AFTER_NAME, text, to);
    const { name, ends, isVoid, isForeign, closing } = kindOf(text.slice(from, to));
    if (from > start + 1) {
      const depth = openNames.at(-1) === name ? open.length - 1 : openNames.lastIndexOf(name);
      while (depth !== -1 && open.length > depth) close(start, open.length === depth + 1 ? end : start);
      continue;
    }

    while (!inXml && ends?.has(openNames.at(-1) ?? "")) close(start, start);
    spans.push(start, end, end, end, open.at(-1) ?? -1);
    names.push(name);
    const isXml = inXml || isForeign;
    if (isXml ? text.charCodeAt(end - 2) === SLASH : isVoid) continue;
    open.push(names.length - 1);
    openNames.push(name);
    foreign.push(isXml && !HOLDS_HTML.has(name));
    if (!isXml && closing) {
      closing.lastIndex = end;
      end = closing.exec(text)?.index ?? text.length;
    }
  }
  while (open.length) close(text.length, text.length);
  return { names, spans: new Int32Array(spans) };
}

/** A name starts with a letter, and runs up to a space, a slash or the tag's end. */
function endOfName(text: string, from: number): number {
  const first = text.charCodeAt(from) | 32;
  if (first < 97 || first > 122) return from;
  let at = from + 1;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === CLOSE || code === SLASH || (code <= 32 && "\t\n\f\r ".includes(text.charAt(at)))) break;
  }
  return at;
}

function endOf(sticky: RegExp, text: string, from: number): number {
  sticky.lastIndex = from;
  sticky.test(text);
  return sticky.lastIndex;
}

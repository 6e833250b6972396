/** Where a text's elements are. It holds only numbers and names, so that thousands of scans can be kept. */
export interface Scan {
  /** In lower case, in the order of their opening tags. */
  names: string[];
  /** `FIELDS` numbers for each element. */
  spans: Int32Array;
}

/** The offsets around an element's opening and closing tags, and its parent's index or -1. */
export const [START, INSIDE, CLOSING, END, PARENT, FIELDS] = [0, 1, 2, 3, 4, 5];

export const SPACE = String.raw`\t\n\f\r `;
// Every branch may end at the end of the text, so none ever backtracks.
const TAG = new RegExp(
  String.raw`<(?:(\/?)([a-zA-Z][^${SPACE}/>]*)(?:[^>=]+|=[${SPACE}]*(?:"[^"]*"?|'[^']*'?|[^${SPACE}>]*))*>?|!--(?:-?>|[\s\S]*?(?:--!?>|$))|[!?/][^>]*>?)`,
  "g",
);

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

const lowerCase = new Map<string, string>();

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

  TAG.lastIndex = 0;
  for (let match = TAG.exec(text); match; match = TAG.exec(text)) {
    const [start, end, written] = [match.index, TAG.lastIndex, match[2]];
    const inXml = xml || foreign.at(-1) === true;
    if (!written) {
      if (inXml && text.startsWith("<![CDATA[", start))
        TAG.lastIndex = text.indexOf("]]>", start) + 1 || text.length;
      continue;
    }
    let name = lowerCase.get(written);
    if (!name) {
      name = written.toLowerCase();
      if (lowerCase.size < 1000) lowerCase.set(written, name);
    }
    if (match[1]) {
      const depth = openNames.lastIndexOf(name);
      while (depth !== -1 && open.length > depth) close(start, open.length === depth + 1 ? end : start);
      continue;
    }

    const ended = inXml ? undefined : ENDS.get(name);
    while (ended?.has(openNames.at(-1) ?? "")) close(start, start);
    spans.push(start, end, end, end, open.at(-1) ?? -1);
    names.push(name);
    const isXml = inXml || name === "svg" || name === "math";
    if (isXml ? text[end - 2] === "/" : VOID.has(name)) continue;
    open.push(names.length - 1);
    openNames.push(name);
    foreign.push(isXml && !HOLDS_HTML.has(name));
    if (!isXml && RAW_TEXT.has(name)) TAG.lastIndex = endOfRawText(text, name, end);
  }
  while (open.length) close(text.length, text.length);
  return { names, spans: new Int32Array(spans) };
}

function endOfRawText(text: string, name: string, from: number): number {
  const closing = new RegExp(`</${name}[${SPACE}/>]`, "gi");
  closing.lastIndex = from;
  return closing.exec(text)?.index ?? text.length;
}

/** An attribute as it is written. `start` and `end` take in its name, its value and any quotes. */
export interface Attribute {
  start: number;
  end: number;
  name: string;
  /** As written. */
  raw: string;
  /** Where `raw` starts. */
  at: number;
  quoted: boolean;
}

const SLASH = 47;
const EQUALS = 61;
const CLOSE = 62;

export const isSpace = (code: number): boolean =>
  code <= 32 && (code === 32 || code === 10 || code === 9 || code === 13 || code === 12);
export const endsName = (code: number): boolean => code === CLOSE || code === SLASH || isSpace(code);

/** Reads the part of an opening tag that lies between its name and `limit`. */
export function attributesIn(text: string, from: number, limit: number): Attribute[] {
  const attributes: Attribute[] = [];
  for (let start = from; start < limit; ) {
    if (endsName(text.charCodeAt(start))) {
      start++;
      continue;
    }
    let end = start + 1;
    while (end < limit && !endsName(text.charCodeAt(end)) && text.charCodeAt(end) !== EQUALS) end++;
    const attribute = {
      name: text.slice(start, end).toLowerCase(),
      raw: "",
      quoted: false,
      start,
      at: end,
      end,
    };
    let at = end;
    while (at < limit && isSpace(text.charCodeAt(at))) at++;
    if (at < limit && text.charCodeAt(at) === EQUALS) readValue(attribute, text, at + 1, limit);
    attributes.push(attribute);
    start = attribute.end;
  }
  return attributes;
}

function readValue(attribute: Attribute, text: string, from: number, limit: number): void {
  let at = from;
  while (at < limit && isSpace(text.charCodeAt(at))) at++;
  const quote = at < limit ? text.charAt(at) : "";
  attribute.quoted = quote === '"' || quote === "'";
  let end = at;
  if (attribute.quoted) {
    end = text.indexOf(quote, ++at);
    if (end === -1 || end > limit) end = limit;
  } else while (end < limit && !isSpace(text.charCodeAt(end)) && text.charCodeAt(end) !== CLOSE) end++;
  attribute.raw = text.slice(at, end);
  attribute.at = at;
  attribute.end = Math.min(limit, end + Number(attribute.quoted));
}

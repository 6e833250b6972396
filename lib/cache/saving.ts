import { deserialize, serialize } from "node:v8";
import { Text } from "../html/Text.ts";
import type { Entry, Stages } from "./Entry.ts";

// A saved cache is the index's length, the index, and the texts as UTF-8, which are decoded only if they are read.

const HEAD = 4;

type Span = [start: number, end: number];
/** A tuple, because with objects the keys' names would be most of the index. */
type Saved = [
  id: string,
  source: string,
  signature: string,
  reads: Entry["reads"],
  skipsHooks: boolean,
  digest: string,
  ...Span,
  rare?: Pick<Entry, "layoutInput" | "warnings">,
];

/** In pieces, which share their memory with the pages. */
export function save(stages: Stages, extra: unknown): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  const spans = new Map<Text, Span>();
  let length = 0;

  const place = ({ text }: Entry): Span => {
    const start = length;
    const { bytes } = text;
    pieces.push(bytes);
    length += bytes.length;
    return [start, length];
  };
  /** A finished page usually contains its body verbatim, so the body's entry can point into it. */
  const placeAround = (entry: Entry, body: Text | undefined): Span => {
    const span = place(entry);
    const { bytes } = entry.text;
    const at = body ? bytes.indexOf(String(body).slice(0, 100)) : -1;
    if (!body || at === -1) return span;
    const part = bytes.subarray(at, at + body.size);
    if (new Text(part).equals(body)) spans.set(body, [span[0] + at, span[0] + at + part.length]);
    return span;
  };
  const rows = (entries: Map<string, Entry>, spanOf: (entry: Entry, id: string) => Span): Saved[] =>
    [...entries]
      .filter(([, { text }]) => text.isWellFormed)
      .map(([id, entry]) => rowOf(id, entry, spanOf(entry, id)));

  const layouts = rows(stages.layouts, (entry, id) => placeAround(entry, stages.body.get(id)?.text));
  const body = rows(stages.body, (entry) => spans.get(entry.text) ?? place(entry));
  const index = serialize([body, layouts, extra]);
  const head = Buffer.alloc(HEAD);
  head.writeUint32BE(index.length);
  return [head, index, ...pieces];
}

function rowOf(id: string, entry: Entry, [start, end]: Span): Saved {
  const { source, signature, reads, skipsHooks, text, layoutInput, warnings } = entry;
  const from = typeof source === "string" ? source : source.digest;
  const rare = layoutInput || warnings.length ? { layoutInput, warnings } : undefined;
  return [id, from, signature, reads, skipsHooks, text.digest, start, end, rare];
}

export function load<Extra>({ buffer, byteOffset, byteLength }: Uint8Array): [Stages, Extra] {
  const bytes = Buffer.from(buffer, byteOffset, byteLength);
  const texts = bytes.subarray(HEAD + bytes.readUint32BE());
  const [body, layouts, extra] = deserialize(bytes.subarray(HEAD, bytes.length - texts.length));
  const entriesOf = (rows: Saved[]): Map<string, Entry> =>
    new Map(
      rows.map(([id, source, signature, reads, skipsHooks, digest, start, end, rare]) => {
        const text = new Text(texts.subarray(start, end), digest);
        const { layoutInput, warnings = [] } = rare ?? {};
        return [id, { source, signature, reads, text, layoutInput, warnings, skipsHooks }];
      }),
    );
  return [{ body: entriesOf(body), layouts: entriesOf(layouts) }, extra];
}

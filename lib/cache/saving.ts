import { deserialize, serialize } from "node:v8";
import { Text } from "../Text.ts";
import type { Entry, Stages } from "./RenderCache.ts";

// A saved cache is the index's length, the index, and the texts as UTF-8, which are decoded only if they are read.

const HEAD = 4;

type Span = [start: number, end: number];
/** A list, since the names of an object's keys would be most of the index. */
type Saved = [
  id: string,
  source: string,
  signature: string,
  reads: Entry["reads"],
  hooksIdle: boolean,
  digest: string,
  ...Span,
  rare?: Pick<Entry, "handover" | "warnings">,
];

/** In pieces, which share their memory with the pages. */
export function save(stages: Stages, extra: unknown): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  const spans = new Map<Text, Span>();
  let length = 0;

  const place = ({ text }: Entry): Span => {
    const [start, { bytes }] = [length, text];
    pieces.push(bytes);
    length += bytes.length;
    return [start, length];
  };
  /** A finished page mostly holds its body, which then need not be saved again. */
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
  const { source, signature, reads, hooksIdle, text, handover, warnings } = entry;
  const from = typeof source === "string" ? source : source.digest;
  const rare = handover || warnings.length ? { handover, warnings } : undefined;
  return [id, from, signature, reads, hooksIdle, text.digest, start, end, rare];
}

export function load<Extra>({ buffer, byteOffset, byteLength }: Uint8Array): [Stages, Extra] {
  const bytes = Buffer.from(buffer, byteOffset, byteLength);
  const texts = bytes.subarray(HEAD + bytes.readUint32BE());
  const [body, layouts, extra] = deserialize(bytes.subarray(HEAD, bytes.length - texts.length));
  const entriesOf = (rows: Saved[]): Map<string, Entry> =>
    new Map(
      rows.map(([id, source, signature, reads, hooksIdle, digest, start, end, rare]) => {
        const text = new Text(texts.subarray(start, end), digest);
        const { handover, warnings = [] } = rare ?? {};
        return [id, { source, signature, reads, text, handover, warnings, hooksIdle }];
      }),
    );
  return [{ body: entriesOf(body), layouts: entriesOf(layouts) }, extra];
}

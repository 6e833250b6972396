// Finds where a photo was taken in its metadata, and erases that. The pixels, and all other metadata, stay as they are.

import { crc32, inflateSync } from "node:zlib";
import { asBuffer } from "../util/values.ts";

export const PHOTO = /\.(jpe?g|jpe|jfif|a?png|webp|gif|avif|hei[cf]|hif|tiff?|dng|jxl)$/i;

const GPS_TAG = 0x8825;
/** The size of one value of each of TIFF's types. */
const TYPE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8];
const PLACE = String.raw`[\w-]+:(?:GPS\w*|\w*Latitude|\w*Longt?itude|City|Location\w*|Sublocation)`;
const XMP_PLACE = new RegExp(
  String.raw`<(${PLACE})\b[\s\S]*?(?:</\1>|(?<=<[^<>]*)/>)|\b${PLACE}\s*=\s*(?:"[^"]*"|'[^']*')`,
  "gi",
);
/** IPTC's city and sublocation. */
const IPTC_PLACES = ["\x1c\x02\x5a", "\x1c\x02\x5c"];

/** A stretch of a file, and what to overwrite it with. */
type Patch = [at: number, bytes: Buffer];

/** The same bytes, if they hold no location. */
export function withoutLocation(bytes: Uint8Array): Uint8Array {
  const file = asBuffer(bytes);
  const cleaned = file.toString("latin1", 1, 4) === "PNG" ? cleanPng(file) : patched(file);
  return cleaned === file ? bytes : cleaned;
}

/**
 * Every format wraps the same EXIF and XMP blocks, so they are found by their own signatures, wherever they lie:
 * in a second, embedded picture too. Overwriting them in place keeps every offset in the file valid.
 */
function patched(file: Buffer): Buffer {
  const patches = [
    ...["II*\0", "MM\0*"].flatMap((magic) => offsetsOf(file, magic).flatMap((at) => exifPatches(file, at))),
    ...offsetsOf(file, "<rdf:RDF").flatMap((at) => xmpPatches(file, at)),
    ...offsetsOf(file, "8BIM\x04\x04").flatMap((at) => iptcPatches(file, at)),
  ];
  if (!patches.length) return file;
  const copy = Buffer.from(file);
  for (const [at, bytes] of patches) bytes.copy(copy, at);
  return copy;
}

function offsetsOf(file: Buffer, text: string): number[] {
  const offsets: number[] = [];
  for (let at = file.indexOf(text, 0, "latin1"); at !== -1; at = file.indexOf(text, at + 1, "latin1"))
    offsets.push(at);
  return offsets;
}

/** Empties the GPS directory of the TIFF structure at `start`. Pixels that happen to look like its signature fail the checks. */
function exifPatches(file: Buffer, start: number): Patch[] {
  const read = (at: number, size: number): number =>
    file[file[start] === 0x49 ? "readUIntLE" : "readUIntBE"](at, size);
  const entriesAt = (at: number): number[] =>
    Array.from({ length: Math.min(read(at, 2), 500) }, (_, n) => at + 2 + n * 12);
  try {
    const isPointer = (at: number): boolean =>
      read(at, 2) === GPS_TAG && [4, 13].includes(read(at + 2, 2)) && read(at + 4, 4) === 1;
    const pointer = entriesAt(start + read(start + 4, 4)).find(isPointer);
    const directory = start + read((pointer ?? Number.NaN) + 8, 4);
    const entries = entriesAt(directory);
    // Tags 2 and 4 are the latitude and longitude, 20 and 22 a destination's, and 28 a place's name.
    if (!entries.some((at) => [2, 4, 20, 22, 28].includes(read(at, 2)))) return [];
    const values = entries.flatMap((at): Patch[] => {
      const size = (TYPE_BYTES[read(at + 2, 2)] ?? 0) * read(at + 4, 4);
      return size > 4 && size < 2 ** 16 ? [[start + read(at + 8, 4), Buffer.alloc(size)]] : [];
    });
    return [...values, [directory, Buffer.alloc(2 + entries.length * 12)]];
  } catch {
    return [];
  }
}

function xmpPatches(file: Buffer, start: number): Patch[] {
  const text = file.toString("latin1", start, Math.max(start, file.indexOf("</rdf:RDF>", start)));
  return Array.from(text.matchAll(XMP_PLACE), ({ 0: { length }, index }) => [
    start + index,
    Buffer.alloc(length, " "),
  ]);
}

function iptcPatches(file: Buffer, start: number): Patch[] {
  const block = file.subarray(
    start,
    start + 12 + (file.length > start + 12 ? file.readUInt32BE(start + 8) : 0),
  );
  return IPTC_PLACES.flatMap((tag) => offsetsOf(block.subarray(0, -2), tag)).flatMap((at): Patch[] => {
    const value = block.subarray(at + 5, at + 5 + block.readUInt16BE(at + 3));
    return String(value).trim() ? [[start + at + 5, Buffer.alloc(value.length, " ")]] : [];
  });
}

/** A PNG's chunks have checksums, and its text may be compressed. A text chunk with a location is dropped whole. */
function cleanPng(file: Buffer): Buffer {
  const chunks = [file.subarray(0, 8)];
  let at = 8;
  let isChanged = false;
  while (at + 12 <= file.length) {
    const chunk = file.subarray(at, at + 12 + file.readUInt32BE(at));
    const type = chunk.toString("latin1", 4, 8);
    at += chunk.length;
    const isDropped = /^[tzi](EX|TX)t$/.test(type) && textHasLocation(type, chunk.subarray(8, -4));
    const kept = /^exif$/i.test(type) ? patched(chunk) : chunk;
    if (kept !== chunk) kept.writeUInt32BE(crc32(kept.subarray(4, -4)), kept.length - 4);
    if (!isDropped) chunks.push(kept);
    isChanged ||= isDropped || kept !== chunk;
  }
  return isChanged ? Buffer.concat([...chunks, file.subarray(at)]) : file;
}

function textHasLocation(type: string, data: Buffer): boolean {
  const end = data.indexOf(0);
  const keyword = data.toString("latin1", 0, end);
  let text = data.subarray(end + 1);
  try {
    if (type === "zTXt") text = inflateSync(text.subarray(1));
    if (type === "iTXt" && text[0])
      text = inflateSync(text.subarray(text.indexOf(0, text.indexOf(0, 2) + 1) + 1));
  } catch {
    return false;
  }
  // ImageMagick writes a whole EXIF or XMP block in hexadecimal, after its name and its length.
  if (keyword.startsWith("Raw profile"))
    text = Buffer.from(String(text).trim().split("\n").slice(2).join(""), "hex");
  return /GPS/i.test(keyword) || patched(text) !== text;
}

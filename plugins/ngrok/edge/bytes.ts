import { isUtf8 } from "node:buffer";

// A Go string can hold any bytes. Here, a byte that is not text travels as a lone surrogate, U+DC80 and up.
const LONE = 0xdc00;

export function stringOf(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const units = Uint16Array.from(bytes, (byte) => (byte < 0x80 ? byte : LONE + byte));
  return Buffer.from(units.buffer).toString("utf16le");
}

export function bytesOf(text: string): Buffer {
  if (text.isWellFormed()) return Buffer.from(text);
  // Latin-1 keeps the low byte of each code unit, which for a lone surrogate is the byte that it stands for.
  const asLatin1 = (run: string): string => Buffer.from(run).toString("latin1");
  return Buffer.from(text.replace(/[^\0-\x7f\p{Surrogate}]+/gu, asLatin1), "latin1");
}

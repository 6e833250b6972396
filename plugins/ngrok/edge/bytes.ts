import { isUtf8 } from "node:buffer";

// A Go string can hold any bytes. Here, a byte that is not text travels as a lone surrogate, U+DC80 and up.
const LONE = 0xdc00;

export function stringOf(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes
    .toString("latin1")
    .replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(LONE + byte.charCodeAt(0)));
}

export function bytesOf(text: string): Buffer {
  if (!/\p{Surrogate}/u.test(text)) return Buffer.from(text);
  const latin1 = text.replace(/[^\0-\x7f]/gu, (char) =>
    /\p{Surrogate}/u.test(char)
      ? String.fromCharCode(char.charCodeAt(0) - LONE)
      : Buffer.from(char).toString("latin1"),
  );
  return Buffer.from(latin1, "latin1");
}

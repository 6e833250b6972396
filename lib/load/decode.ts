import { isUtf8 } from "node:buffer";
import { TextDecoder } from "node:util";
import { asBuffer } from "../util/values.ts";

// Bytes 0x80 to 0x9f. Some Node releases decode "windows-1252" as Latin-1, which differs only here.
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const DECLARATION = /(<meta\s[^>]*charset\s*=\s*["']?|<\?xml\s[^>]*encoding\s*=\s*["'])([\w:-]+)/i;
/** How far into a page its encoding is looked for. */
const HEAD = 2048;

/**
 * Decodes a text file in any usual encoding, and gives it `\n` line ends. `onGuess` is called if it is not
 * Unicode and declares no encoding, in which case it is read as Windows-1252.
 */
export function decodeText(bytes: Uint8Array, onGuess: () => void = () => {}): string {
  const text = decode(asBuffer(bytes), onGuess);
  const unmarked = text.startsWith("\ufeff") ? text.slice(1) : text;
  return unmarked.includes("\r") ? unmarked.replace(/\r\n?/g, "\n") : unmarked;
}

function decode(bytes: Buffer, onGuess: () => void): string {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  if (isUtf8(bytes)) return bytes.toString();
  const latin1 = bytes.toString("latin1").replace(/^\xef\xbb\xbf/, "");
  const declared = decoderFor(DECLARATION.exec(latin1.slice(0, HEAD))?.[2]);
  if (!declared) onGuess();
  else if (declared.encoding !== "windows-1252") return declared.decode(bytes);
  return latin1.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
}

function decoderFor(label: string | undefined): TextDecoder | undefined {
  try {
    return label && !/^utf/i.test(label) ? new TextDecoder(label) : undefined;
  } catch {
    return undefined;
  }
}

/** Pages are written as UTF-8, so one that declares another encoding would be garbled, unless it is all ASCII. */
export function declaringUtf8(text: string): string {
  const [, before, label] = DECLARATION.exec(text.slice(0, HEAD)) ?? [];
  if (!label || /^utf-?8$/i.test(label) || (!/^utf/i.test(label) && !/[^\0-\x7f]/.test(text))) return text;
  return text.replace(before + label, () => `${before}utf-8`);
}

function utf16Order([a, b, c, d]: Buffer): "utf-16le" | "utf-16be" | undefined {
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return "utf-16be";
  return undefined;
}

import { isUtf8 } from "node:buffer";

// Bytes 0x80 to 0x9f. Some Node releases decode "windows-1252" as Latin-1, which differs only here.
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** The one decoder for pages, layouts and data: any usual encoding in, text with `\n` line ends out. */
export function decodeText(bytes: Buffer, onGuess: () => void): string {
  const text = decode(bytes, onGuess);
  const unmarked = text.startsWith("\ufeff") ? text.slice(1) : text;
  return unmarked.includes("\r") ? unmarked.replace(/\r\n?/g, "\n") : unmarked;
}

function decode(bytes: Buffer, onGuess: () => void): string {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  if (isUtf8(bytes)) return bytes.toString();
  onGuess();
  const latin1 = bytes.toString("latin1").replace(/^\xef\xbb\xbf/, "");
  return latin1.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
}

function utf16Order([a, b, c, d]: Buffer): "utf-16le" | "utf-16be" | undefined {
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return "utf-16be";
  return undefined;
}

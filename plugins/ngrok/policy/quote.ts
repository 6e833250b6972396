/** JSON leaves these bare. YAML forbids some, and 1.1 reads others as line breaks. */
const RARE = /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g;

export function escapeRare(text: string): string {
  return text.replace(RARE, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** A YAML string that means the same in versions 1.1 and 1.2. */
export function quote(text: string): string {
  return escapeRare(JSON.stringify(text));
}

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
/** For each byte: 0 to copy it, `CHECK` if it may start a rare character, or else the letter of its escape. */
const ESCAPES = new Uint8Array(256);
const CHECK = 1;
ESCAPES.fill(CHECK, 0, 0x20);
for (const byte of [0x7f, 0xc2, 0xe2, 0xef]) ESCAPES[byte] = CHECK;
for (const char of '\t\n\r"\\') ESCAPES[char.charCodeAt(0)] = JSON.stringify(char).charCodeAt(2);

let room = Buffer.alloc(0);

/** `quote` for UTF-8, without decoding it. The next call overwrites the result. */
export function quoteBytes(bytes: Buffer): Buffer | string {
  if (room.length < bytes.length * 2 + 2) room = Buffer.allocUnsafe(bytes.length * 2 + 2);
  const out = room;
  const escapes = ESCAPES;
  const end = bytes.length;
  let length = 0;
  out[length++] = QUOTE;
  for (let at = 0; at < end; at++) {
    const byte = bytes[at] as number;
    const letter = escapes[byte] as number;
    if (letter === 0 || (letter === CHECK && !isRareAt(bytes, at))) out[length++] = byte;
    else if (letter === CHECK) return quote(bytes.toString());
    else {
      out[length++] = BACKSLASH;
      out[length++] = letter;
    }
  }
  out[length++] = QUOTE;
  return out.subarray(0, length);
}

/** Errs towards yes. */
function isRareAt(bytes: Buffer, at: number): boolean {
  const first = bytes[at];
  const second = bytes[at + 1] ?? 0;
  const third = bytes[at + 2] ?? 0;
  if (first === 0xc2) return second < 0xa0;
  if (first === 0xe2) return second === 0x80 && (third === 0xa8 || third === 0xa9);
  return first !== 0xef || third >= 0xbe;
}

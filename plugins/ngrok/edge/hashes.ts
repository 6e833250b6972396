import { hash } from "node:crypto";

const u64 = (value: bigint): bigint => BigInt.asUintN(64, value);

/** The digest behind each of ngrok's hash macros. */
export function digestBy(name: string, text: string): Buffer {
  const bytes = Buffer.from(text);
  const hex = (value: bigint, digits: number): Buffer =>
    Buffer.from(value.toString(16).padStart(digits, "0"), "hex");
  if (name === "crc32") return hex(crc(bytes, 0xedb88320n, 0xffffffffn), 8);
  if (name === "crc64") return hex(crc(bytes, 0xd8n << 56n, u64(-1n)), 16);
  return name === "xxhash64" ? hex(xxhash64(bytes), 16) : hash(name, bytes, "buffer");
}

function crc(bytes: Buffer, polynomial: bigint, ones: bigint): bigint {
  let sum = ones;
  for (const byte of bytes) {
    sum ^= BigInt(byte);
    for (let bit = 0; bit < 8; bit++) sum = (sum >> 1n) ^ (sum & 1n ? polynomial : 0n);
  }
  return sum ^ ones;
}

const P1 = 0x9e3779b185ebca87n;
const P2 = 0xc2b2ae3d27d4eb4fn;
const P3 = 0x165667b19e3779f9n;
const P4 = 0x85ebca77c2b2ae63n;
const P5 = 0x27d4eb2f165667c5n;
const rotate = (value: bigint, bits: bigint): bigint =>
  u64((u64(value) << bits) | (u64(value) >> (64n - bits)));
const round = (lane: bigint, input: bigint): bigint => u64(rotate(lane + input * P2, 31n) * P1);

function xxhash64(bytes: Buffer): bigint {
  let at = 0;
  let sum = P5;
  if (bytes.length >= 32) {
    let lanes = [P1 + P2, P2, 0n, -P1];
    for (; at + 32 <= bytes.length; at += 32)
      lanes = lanes.map((lane, index) => round(lane, bytes.readBigUInt64LE(at + index * 8)));
    sum = [1n, 7n, 12n, 18n].reduce((total, bits, index) => total + rotate(lanes[index] ?? 0n, bits), 0n);
    for (const lane of lanes) sum = u64((sum ^ round(0n, lane)) * P1 + P4);
  }
  sum += BigInt(bytes.length);
  for (; at + 8 <= bytes.length; at += 8)
    sum = rotate(sum ^ round(0n, bytes.readBigUInt64LE(at)), 27n) * P1 + P4;
  for (; at + 4 <= bytes.length; at += 4)
    sum = rotate(sum ^ (BigInt(bytes.readUInt32LE(at)) * P1), 23n) * P2 + P3;
  for (const byte of bytes.subarray(at)) sum = rotate(sum ^ (BigInt(byte) * P5), 11n) * P1;
  const mix = (value: bigint, bits: bigint): bigint => u64(value) ^ (u64(value) >> bits);
  return mix(mix(mix(sum, 33n) * P2, 29n) * P3, 32n);
}

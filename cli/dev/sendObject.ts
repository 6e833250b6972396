import type { IncomingMessage, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import type { BucketObject } from "../../plugins/ngrok/commands.ts";

const PIECE_BYTES = 2 ** 20;

/** Serves a file as the bucket will: streamed, and in part if a player asks for a range. */
export async function sendObject(
  { content, headers }: BucketObject,
  message: IncomingMessage,
  out: ServerResponse,
): Promise<void> {
  const { length } = content;
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(message.headers.range ?? "") ?? [];
  const start = first ? Number(first) : Math.max(last ? length - Number(last) : 0, 0);
  const end = first && last ? Math.min(Number(last) + 1, length) : length;
  if (start >= end) return void out.writeHead(416, { "content-range": `bytes */${length}` }).end();
  const range = first || last ? { "content-range": `bytes ${start}-${end - 1}/${length}` } : undefined;
  out.writeHead(range ? 206 : 200, {
    ...headers,
    ...range,
    "accept-ranges": "bytes",
    "content-length": end - start,
  });
  function* pieces(): Generator<Uint8Array> {
    for (let at = start; at < end; at += PIECE_BYTES)
      yield content.subarray(at, Math.min(at + PIECE_BYTES, end));
  }
  // A player hangs up whenever it seeks.
  await pipeline(message.method === "HEAD" ? [] : pieces(), out).catch(() => {});
}

// What a stranger, with no keys, gets from the bucket.
import { type Problem, refuse } from "../../../../lib/internal.ts";
import type { BucketObject } from "../../answers/heavyFiles.ts";
import { type Answer, clock, proxyDispatcher, send } from "../http.ts";
import { unreachable } from "./errors.ts";
import type { Store } from "./Store.ts";

const SAMPLE_BYTES = 32_768;
const TRIES = 3;

function visit(
  url: string,
  task: string,
  headers: Record<string, string>,
  mostBytes: number,
): Promise<Answer> {
  return send(url, { headers, bytes: 0, mostBytes }, proxyDispatcher()).catch((error) => {
    throw unreachable(task, url, error);
  });
}

/** Fetches a piece from the middle of an object, as a player would, and throws unless it is the file's. Returns what is amiss but works. */
export async function checkSample(
  folderUrl: string,
  object: BucketObject,
  siteUrl: string,
): Promise<Problem[]> {
  const { name, content, needsCors } = object;
  const start = Math.floor(content.length / 2);
  const end = Math.min(start + SAMPLE_BYTES, content.length);
  const request = { range: `bytes=${start}-${end - 1}`, origin: siteUrl };
  for (let tries = 1; ; tries++) {
    const {
      status,
      headers,
      body = Buffer.alloc(0),
    } = await visit(`${folderUrl}/${name}`, "check the bucket's public address", request, SAMPLE_BYTES);
    const expected = status === 206 ? content.subarray(start, end) : content.subarray(0, SAMPLE_BYTES);
    if ((status === 206 || status === 200) && body.subarray(0, SAMPLE_BYTES).equals(expected)) {
      const warnings: Problem[] = [];
      if (status === 200)
        warnings.push({
          message: "the bucket's public address ignores Range, so a player can't seek in its files",
        });
      if (needsCors && !headers.has("access-control-allow-origin"))
        warnings.push({
          message:
            "the bucket's public address sends no CORS header, so scripts can't read the data and video pieces that it holds",
          hint: `If one must, allow GET from ${siteUrl} in the bucket's CORS settings.`,
        });
      return warnings;
    }
    // A cache in front of the store may need a moment.
    if (tries < TRIES && (status === 404 || status >= 500)) await clock.sleep(1000);
    else
      refuse(
        `the bucket's public address does not serve what was uploaded: under ${folderUrl}/ it answered with ${status < 300 ? "other bytes" : `status ${status}`}`,
        status === 401 || status === 403
          ? "Let anyone read the bucket's objects."
          : "--asset-origin must be the address of the bucket's prefix: for s3://NAME/PREFIX, it usually ends in /PREFIX.",
      );
  }
}

/** Throws if anyone can list the bucket, through its API or its public address. `known` are names that a list would show. */
export async function refuseIfListed(store: Store, folderUrl: string, known: string[]): Promise<void> {
  const { origin, pathname } = new URL(`${folderUrl}/deploys`);
  const parts = pathname.split("/");
  const folders = parts.map((_, index) => `${origin}${parts.slice(0, index + 1).join("/")}/`);
  const prefix = `prefix=${encodeURIComponent(store.prefix)}`;
  // A store's policy may allow a list of one prefix alone.
  const urls = new Set([`${store.url}/`, ...folders].flatMap((url) => [url, `${url}?list-type=2&${prefix}`]));
  const stems = known.flatMap((name) => /[\da-f]{32}/.exec(name) ?? []);
  await Promise.all(
    [...urls].map(async (url) => {
      const { status, body } = await visit(url, "find out whether anyone can list the bucket", {}, 2 ** 20);
      const text = status === 200 ? String(body) : "";
      if (text.includes("<ListBucketResult") || stems.some((stem) => text.includes(stem)))
        refuse(
          `anyone can list the bucket at ${url.replace(/\?.*/, "")}, so private files would not be unlisted there`,
          "Let the public read objects, but not list them. Or remove bucketPrivate, and private files stay in the policy.",
        );
    }),
  );
}

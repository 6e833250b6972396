import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { onTestFinished, vi } from "vitest";

export const SECRET = "store-secret-CANARY";

/** The part of S3 that a deploy uses, with one bucket named `files`. It checks bodies and the key's id; the system suite checks signatures. */
export class FakeStore {
  objects = new Map();
  /** Each request, as "PUT name". */
  log = [];
  listsToAnyone = false;
  ignoresRange = false;
  /** Has the API refuse the bucket's name in the path. */
  wantsHost = false;
  /** May wait, and may return [status, code] to fail the request, or "stall". */
  fault = (_method, _key) => undefined;
  url = "";

  static async start() {
    const store = new FakeStore();
    const server = createServer((request, out) => store.#answer(request, out).catch(() => out.destroy()));
    await once(server.listen(0, "127.0.0.1"), "listening");
    store.url = `http://127.0.0.1:${server.address().port}`;
    vi.stubEnv("AWS_ENDPOINT_URL", store.url);
    vi.stubEnv("AWS_ACCESS_KEY_ID", "store-key");
    vi.stubEnv("AWS_SECRET_ACCESS_KEY", SECRET);
    onTestFinished(() => {
      vi.unstubAllEnvs();
      server.close().closeAllConnections();
    });
    return store;
  }

  get options() {
    return { bucket: "s3://files/site", assetOrigin: `${this.url}/files/site` };
  }

  /** The keys of all but the records of deploys. */
  get files() {
    return [...this.objects.keys()].filter((key) => !key.includes("/deploys/"));
  }

  async #answer(request, out) {
    const { method, headers } = request;
    const url = new URL(request.url, this.url);
    const inHost = /^(\w+)\.localhost/.exec(headers.host)?.[1];
    const [, bucket, ...path] = `${inHost ? `/${inHost}` : ""}${url.pathname}`.split("/");
    const key = path.join("/");
    const fail = (status, code) =>
      out.writeHead(status).end(`<Error><Code>${code}</Code><Message>${SECRET}</Message></Error>`);
    const body = await buffer(request);
    this.log.push(`${method} ${key}`);
    const fault = await this.fault(method, key);
    if (fault) return fault === "stall" || fail(...fault);
    if (headers.authorization && !headers.authorization.includes("=store-key/"))
      return fail(403, "InvalidAccessKeyId");
    if (this.wantsHost && headers.authorization && !inHost) return fail(403, "SecondLevelDomainForbidden");
    if (bucket !== "files") return fail(404, "NoSuchBucket");
    if (!headers.authorization && (method !== "GET" || (!key && !this.listsToAnyone)))
      return fail(403, "AccessDenied");
    if (!key) return out.end(this.#list(url.searchParams));
    if (method === "PUT") {
      if (headers["x-amz-content-sha256"] !== createHash("sha256").update(body).digest("hex"))
        return fail(400, "XAmzContentSHA256Mismatch");
      this.objects.set(key, { body, headers });
      return out.end();
    }
    if (method === "DELETE") return out.writeHead(this.objects.delete(key) ? 204 : 404).end();
    const object = this.objects.get(key);
    if (!object) return fail(404, "NoSuchKey");
    const [, first, last] = (!this.ignoresRange && /(\d+)-(\d+)/.exec(headers.range)) || [];
    out
      .writeHead(first ? 206 : 200)
      .end(first ? object.body.subarray(Number(first), Number(last) + 1) : object.body);
  }

  /** In pages of three. */
  #list(query) {
    const after = query.get("continuation-token")?.slice(1) ?? "";
    const keys = [...this.objects.keys()]
      .sort()
      .filter((key) => key.startsWith(query.get("prefix") ?? "") && key > after);
    const page = keys
      .slice(0, 3)
      .map(
        (key) => `<Contents><Key>${key}</Key><Size>${this.objects.get(key).body.length}</Size></Contents>`,
      );
    return `<ListBucketResult><IsTruncated>${keys.length > 3}</IsTruncated><NextContinuationToken>&amp;${keys[2]}</NextContinuationToken>${page.join("")}</ListBucketResult>`;
  }
}

import { BuildError, type Content, refuse } from "../../../../lib/internal.ts";
import { sha256Of } from "../../answers/heavyFiles.ts";
import { isLoopback } from "../../settings/target.ts";
import { type Answer, clock, proxyDispatcher, send } from "../http.ts";
import { explain, unreachable } from "./errors.ts";

const TRIES = 3;
const PIECE_BYTES = 2 ** 20;
/** How stores such as Alibaba's, Tencent's and Huawei's refuse a bucket's name in the path. */
const WANTS_HOST = /SecondLevelDomain|PathStyle|VirtualHost|InvalidPathAccess/;

/** One folder of a bucket, over the S3 protocol. No error quotes a key, an object's name, or the store's own words. */
export class Store {
  /** The bucket's address in the store's API. */
  url: string;
  /** True once a deletion has only hidden its object. */
  keepsVersions = false;
  /** What every name is under. It ends in a slash. */
  readonly prefix: string;
  readonly #bucket: string;
  readonly #signing: { accessKeyId: string; secretAccessKey: string; sessionToken?: string; region: string };
  readonly #dispatcher = proxyDispatcher();

  /** `bucket` is `s3://NAME/PREFIX`. The rest comes from the environment. */
  constructor(bucket: string, folder: string) {
    const read = (...names: string[]): string | undefined => {
      const name = names.find((name) => process.env[name]?.trim());
      const value = name && process.env[name]?.trim();
      return value && !/^[!-~]+$/.test(value)
        ? refuse(`${name} holds a space or a special character`, "Copy it again, alone.")
        : value;
    };
    const need = (name: string): string =>
      read(name) ??
      refuse(
        `${name} is not set, which ${bucket} needs`,
        "Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY. For a store other than Amazon's, also set AWS_ENDPOINT_URL.",
      );
    const [name = "", ...path] = bucket.slice("s3://".length).split("/").filter(Boolean);
    const region = read("AWS_REGION", "AWS_DEFAULT_REGION") ?? "us-east-1";
    if (!/^[\w-]+$/.test(region)) refuse("AWS_REGION is not a region's name", "For example, eu-west-1.");
    this.#bucket = bucket;
    this.prefix = `${[...path, folder].join("/")}/`;
    const style = read("AWS_S3_ADDRESSING_STYLE") ?? "auto";
    if (!["auto", "path", "virtual"].includes(style))
      refuse("AWS_S3_ADDRESSING_STYLE must be auto, path or virtual");
    this.url = bucketUrl(name, region, read("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL"), style === "virtual");
    this.#signing = {
      accessKeyId: need("AWS_ACCESS_KEY_ID"),
      secretAccessKey: need("AWS_SECRET_ACCESS_KEY"),
      sessionToken: read("AWS_SESSION_TOKEN"),
      region,
    };
  }

  /** Each object's size, by its name. */
  async list(): Promise<Map<string, number>> {
    const sizes = new Map<string, number>();
    const query = new URLSearchParams({ "list-type": "2", prefix: this.prefix });
    for (;;) {
      const text = String((await this.#ask("list", "GET", `?${query}`)).body);
      if (!text.includes("<ListBucketResult"))
        refuse(
          `${new URL(this.url).host} does not answer as an S3 store does`,
          "AWS_ENDPOINT_URL is the store's API, and not its public address.",
        );
      for (const [entry] of text.matchAll(/<Contents>.*?<\/Contents>/gs))
        sizes.set(element(entry, "Key").slice(this.prefix.length), Number(element(entry, "Size")));
      const next = element(text, "IsTruncated") === "true" && element(text, "NextContinuationToken");
      if (!next) return sizes;
      query.set("continuation-token", next);
    }
  }

  /** Nothing if it is gone. */
  async get(name: string): Promise<string | undefined> {
    const { status, body } = await this.#ask("read from", "GET", this.prefix + name);
    return status === 404 ? undefined : String(body);
  }

  async put(
    name: string,
    content: Content,
    headers: Record<string, string>,
    onSent?: (bytes: number) => void,
  ): Promise<void> {
    await this.#ask("write to", "PUT", this.prefix + name, { content, headers, onSent });
  }

  async delete(name: string, version?: string): Promise<void> {
    const query = version === undefined ? "" : `?${new URLSearchParams({ versionId: version })}`;
    const { headers } = await this.#ask("delete from", "DELETE", this.prefix + name + query);
    this.keepsVersions ||=
      headers.get("x-amz-delete-marker") === "true" || (headers.get("x-amz-version-id") ?? "null") !== "null";
  }

  /** Every version of each object whose latest is a marker of deletion, and those markers. */
  async deletedVersions(): Promise<{ name: string; id: string; isMarker: boolean }[]> {
    const query = new URLSearchParams({ versions: "", prefix: this.prefix });
    const found = [];
    for (let isDone = false; !isDone; ) {
      const text = String((await this.#ask("list the versions in", "GET", `?${query}`)).body);
      if (!text.includes("<ListVersionsResult")) refuse(`could not list the versions in ${this.#bucket}`);
      for (const [entry, kind] of text.matchAll(/<(Version|DeleteMarker)>.*?<\/\1>/gs))
        found.push({
          name: element(entry, "Key").slice(this.prefix.length),
          id: element(entry, "VersionId"),
          isMarker: kind === "DeleteMarker",
          isLatest: element(entry, "IsLatest") === "true",
        });
      isDone = element(text, "IsTruncated") !== "true";
      query.set("key-marker", element(text, "NextKeyMarker"));
      query.set("version-id-marker", element(text, "NextVersionIdMarker"));
    }
    const deleted = new Set(
      found.flatMap(({ name, isMarker, isLatest }) => (isMarker && isLatest ? name : [])),
    );
    return found.filter(({ name }) => deleted.has(name));
  }

  async #ask(verb: string, method: string, path: string, upload?: Upload): Promise<Answer> {
    const { AwsV4Signer } = await import("aws4fetch");
    const url = `${this.url}/${path}`;
    const own = {
      ...upload?.headers,
      ...(upload && { "content-length": String(upload.content.length) }),
      // The store checks what arrives against this.
      "x-amz-content-sha256": sha256Of(upload?.content ?? new Uint8Array()),
    };
    for (let tries = 1; ; tries++) {
      const signed = await new AwsV4Signer({
        ...this.#signing,
        service: "s3",
        method,
        url,
        headers: own,
      }).sign();
      const request = {
        method,
        headers: Object.fromEntries(signed.headers),
        bytes: 0,
        upload: upload && piecesOf(upload),
      };
      const answer = await send(url, request, this.#dispatcher).catch((error: Error) => error);
      if (answer instanceof Error) {
        if (answer.cause instanceof BuildError) throw answer.cause;
        if (tries === TRIES) throw unreachable(`${verb} ${this.#bucket}`, url, answer);
      } else {
        const code = element(String(answer.body), "Code");
        const isGone = answer.status === 404 && !upload && !path.startsWith("?") && code !== "NoSuchBucket";
        if (answer.status < 300 || isGone) return answer;
        const inHost = WANTS_HOST.test(code) && url.startsWith(this.url) && withBucketInHost(this.url);
        if (inHost) {
          this.url = inHost;
          return this.#ask(verb, method, path, upload);
        }
        const mayPass = [429, 500, 502, 503, 504].includes(answer.status) || code === "RequestTimeout";
        if (tries === TRIES || !mayPass) throw explain(`${verb} ${this.#bucket}`, answer, code);
      }
      await clock.sleep(500 * tries ** 2);
    }
  }
}

interface Upload {
  content: Content;
  headers: Record<string, string>;
  /** Hears how many bytes of this try have gone. */
  onSent: ((bytes: number) => void) | undefined;
}

function* piecesOf({ content, onSent }: Upload): Generator<Uint8Array> {
  const pieces =
    content instanceof Uint8Array
      ? Array.from({ length: Math.ceil(content.length / PIECE_BYTES) }, (_, index) =>
          content.subarray(index * PIECE_BYTES, (index + 1) * PIECE_BYTES),
        )
      : content.pieces();
  let sent = 0;
  for (const piece of pieces) {
    yield piece;
    sent += piece.length;
    onSent?.(sent);
  }
}

/** Amazon wants the bucket in the host, unless a dot in its name would break the certificate. Most others take it in the path. */
function bucketUrl(name: string, region: string, endpoint: string | undefined, isInHost: boolean): string {
  if (!endpoint)
    return /^[a-z0-9-]+$/.test(name)
      ? `https://${name}.s3.${region}.amazonaws.com`
      : `https://s3.${region}.amazonaws.com/${name}`;
  const url = URL.parse(endpoint.includes("://") ? endpoint : `https://${endpoint}`);
  const isSecure =
    url?.protocol === "https:" ||
    (url?.protocol === "http:" && isLoopback(url.hostname.replace(/.*\.localhost$/, "localhost")));
  if (!url || !isSecure || url.username || url.password)
    return refuse(
      "AWS_ENDPOINT_URL must be an https URL with no login in it",
      "Plain HTTP is allowed on loopback only.",
    );
  // Some dashboards show the endpoint with the bucket at its end.
  const base = `${url.origin}${url.pathname}`.replace(/\/+$/, "");
  const inPath = url.pathname.replace(/\/+$/, "").endsWith(`/${name}`) ? base : `${base}/${name}`;
  if (!isInHost) return inPath;
  return url.hostname.startsWith(`${name}.`) ? url.origin : (withBucketInHost(inPath) ?? inPath);
}

/** `https://files.example.com` for `https://example.com/files`. Undefined if the path has no bucket to move. */
function withBucketInHost(url: string): string | undefined {
  const [, scheme, host, name] = /^(\w+:\/\/)([^/]+)\/([^/]+)$/.exec(url) ?? [];
  return name && `${scheme}${name}.${host}`;
}

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

function element(xml: string, name: string): string {
  const text = new RegExp(`<${name}>([^<]*)<`).exec(xml)?.[1] ?? "";
  return text.replace(/&(?:#(x?[\da-f]+)|(\w+));/gi, (all, code, name) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[name] ?? all),
  );
}

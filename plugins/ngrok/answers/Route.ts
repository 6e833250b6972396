import { Audience, digest } from "../../../lib/internal.ts";
import type { Place } from "../../output/routes/hostFiles.ts";
import type { RouteTable, SiteRoute } from "../../output/routes/SiteRoute.ts";
import type { CheckToken } from "../settings/tokens.ts";
import type { Action } from "../spec/actions.ts";
import { type Body, type Part, Utf8 } from "../spec/cel.ts";
import type { AccessRecord } from "./AccessRecord.ts";
import type { BucketObject } from "./heavyFiles.ts";
import type { SourceMark } from "./served.ts";

/** A redirect that some requests get in place of a route's answer. */
export interface Detour {
  /** CEL for whether this request does, and for where to. */
  when: string;
  to: string;
  vary: string;
}

/** A route of the site, with its answer as ngrok sends it. */
export interface Route
  extends Pick<SiteRoute, "url" | "paths" | "pattern" | "status" | "redirect" | "isAlias" | "implied"> {
  filePath: string;
  /** The line of `_redirects` that asks for it. */
  place?: Place;
  headers: Record<string, Part[]>;
  /** Those that don't fit in its own action, and that a rule in the response phase adds. */
  added?: Record<string, Part[]>;
  /** The names of those that an error page goes without. */
  dropped?: string[];
  body: Body;
  /** What a browser makes of `body`, where that is stored gzipped. */
  unzipped?: Body;

  /** CEL that stands in for `redirect`, where that depends on the request. */
  redirectCel?: string;

  detour?: Detour;
  etag?: string;
  /** Who may see it. It is behind the login unless this is the public. */
  audience: Audience;
  /** Whether its body depends on the reader's groups. */
  isPersonal?: boolean;
  /** Run before the answer. */
  actions: Action[];
  /** The size of the body. */
  bytes: number;
  /** Changes when the answer does. */
  version: string;
}

export interface Routes extends RouteTable<Route> {
  /** For someone who has signed in, and may not see what they asked for. */
  denied?: Pick<Route, "status" | "headers" | "body">;
  /** The files behind the private routes. The next deploy reads them from the policy, to tell if one opens at a new URL. */
  privateSources?: SourceMark[];
  record?: AccessRecord;
  /** Those with which a deploy checks this site. */
  checkTokens?: CheckToken[];
  /** What the bucket must hold before this site goes live. */
  objects?: BucketObject[];
}

export { allOf } from "../../output/routes/SiteRoute.ts";

/** A route with `changes`, and the version and ETag that go with them. */
export function revise(
  route: Route,
  changes: Partial<Pick<Route, "url" | "paths" | "status" | "headers">>,
): Route {
  const version = digest(route.version + JSON.stringify(changes));
  const etag = route.etag && etagOf(version);
  const { headers = route.headers } = changes;
  return { ...route, ...changes, version, etag, headers: etag ? { ...headers, etag: [etag] } : headers };
}

export const VERSION_URL = "/.well-known/sitebuilder-version";

/** Tells our ETags from any others that a request lists. */
export const ETAG_START = '"sb';
export const etagOf = (version: string): string => `${ETAG_START}${version}"`;

export function versionRoute(version: string, isPrivate: boolean, headers: Record<string, Part[]>): Route {
  const etag = etagOf(version);
  return {
    url: VERSION_URL,
    paths: [VERSION_URL],
    filePath: VERSION_URL,
    status: 200,
    // The same header names as any file's, so that it needs no rule of its own when packed.
    headers: {
      ...headers,
      "content-type": ["text/plain; charset=utf-8"],
      "x-content-type-options": ["nosniff"],
      "cache-control": ["no-store"],
      etag: [etag],
    },
    body: [version],
    etag,
    audience: isPrivate ? Audience.PRIVATE : Audience.PUBLIC,
    actions: [],
    bytes: version.length,
    version,
    implied: true,
  };
}

export function digestOfParts(parts: Part[]): string {
  const digests = parts.map((part) =>
    digest(typeof part === "string" || part instanceof Uint8Array ? part : `\0${part.cel}`),
  );
  return digests.length === 1 ? (digests[0] ?? "") : digest(digests.join(""));
}

export function isLive(body: Body): boolean {
  return !(body instanceof Utf8) && body.some((part) => typeof part !== "string" && "cel" in part);
}

export function isBinary({ body }: Route): boolean {
  return !(body instanceof Utf8) && body[0] instanceof Uint8Array;
}

export function sizeOf(body: Body): number {
  if (body instanceof Utf8) return body.bytes.length;
  return body.reduce(
    (sum, part) => sum + Buffer.byteLength(typeof part === "object" && "cel" in part ? part.cel : part),
    0,
  );
}

import { isDeepStrictEqual } from "node:util";
import { lazy, refuse } from "../../../lib/internal.ts";
import { readRouteList } from "../policy/text.ts";
import { originOf, type Target } from "../settings/target.ts";
import type { AccessSummary } from "./AccessSummary.ts";
import { type Endpoint, parseJson } from "./Api.ts";

const FORMAT = 1;
const yaml = lazy<typeof import("yaml")>("yaml", import.meta.url);

/** What we keep in an endpoint's metadata. Every later release must read this. */
export interface Mark {
  role: "site" | "shard" | "lease" | "doctor";
  /** On a shard, a lease or one of the doctor's trial endpoints: whose it is. */
  site?: string;
  /** On a lease: when it ends, in milliseconds since 1970. */
  until?: number;
  pool?: string;
  /** Set once the account's plan has refused the rules layout. */
  layout?: "packed";
  /** Set once ngrok has refused a policy for its size: the size of shard that it took. */
  shardBytes?: number;
  /** Set once ngrok has refused the rule that answers 304: how many routes the site had. A smaller one tries again. */
  no304From?: number;
  /** Set while the site's heavy files are in a bucket. */
  bucket?: true;
  /** The buckets that may hold files of the site, the latest first, each as `bucketKeyOf` spells it. */
  buckets?: string[];
  /** Set on a site that keeps anyone out. */
  access?: AccessSummary;
  /** The versions of some routes that the last write changed, which are the first to check. */
  changed?: string[];
}

export const bucketKeyOf = (bucket: string): string => bucket.replace(/\/$/, "");

export function writeMark(mark: Mark): string {
  return JSON.stringify({ sitebuilder: FORMAT, ...mark });
}

export function markOf(endpoint: Endpoint | undefined): Mark | undefined {
  const mark = parseJson(endpoint?.metadata);
  return mark?.sitebuilder === FORMAT && endpoint?.type === "cloud" ? (mark as unknown as Mark) : undefined;
}

function isMine(endpoint: Endpoint, { pool }: Target): boolean {
  const mark = markOf(endpoint);
  return mark?.role === "site" && mark.pool === pool;
}

function atUrl(endpoints: Endpoint[], target: Target): Endpoint[] {
  const found = endpoints.filter(({ url = "" }) => originOf(url) === target.url);
  if (found.some(({ metadata }) => Number(parseJson(metadata)?.sitebuilder) > FORMAT)) {
    refuse(`${target.url} was deployed by a newer SiteBuilder`, "Upgrade this one.");
  }
  return found;
}

/** This site's endpoint, or its member of the pool. */
export function findOwn(endpoints: Endpoint[], target: Target): Endpoint | undefined {
  return atUrl(endpoints, target).find((endpoint) => isMine(endpoint, target));
}

/** A pool's other members, whose login a new member must have too. */
export function findPoolMates(endpoints: Endpoint[], target: Target): Endpoint[] {
  return atUrl(endpoints, target).filter(({ type }) => type === "cloud");
}

/** The endpoint that a deploy may write to. Nothing if one must be created. */
export function findWritable(endpoints: Endpoint[], target: Target, adopt: boolean): Endpoint | undefined {
  const own = findOwn(endpoints, target);
  const inTheWay = atUrl(endpoints, target).filter(
    ({ pooling_enabled }) => !(target.pool && pooling_enabled),
  );
  const [other] = inTheWay;
  if (own || !other) return own;

  if (inTheWay.some(({ type }) => type !== "cloud")) {
    refuse(
      `an ngrok agent is serving ${target.url}`,
      "Stop that agent, or deploy to another URL. --adopt can't take an agent's endpoint.",
    );
  }
  if (inTheWay.length > 1 || markOf(other)?.pool) {
    refuse(`${target.url} is served by a pool`, "Set pool, or pass --pool, to name the member to deploy.");
  }
  // What a killed doctor left on the site's URL is nobody's site.
  if (adopt || markOf(other)?.role === "doctor") return other;
  return markOf(other)
    ? refuse(
        `${target.url} is this site's endpoint, and is not pooled`,
        `Pass --adopt to make it the pool member "${target.pool}".`,
      )
    : refuse(
        `${target.url} is an endpoint (${other.id}) that SiteBuilder did not create`,
        "Pass --adopt to replace its policy. A copy is saved first.",
      );
}

/** Whether an endpoint holds the policy `text`, even if the service has laid it out anew. */
export function holdsPolicy(endpoint: Endpoint | undefined, text: string): boolean {
  const held = endpoint?.traffic_policy;
  if (!held || held === text || readRouteList(held)) return held === text;
  try {
    return isDeepStrictEqual(yaml().parse(held, { logLevel: "error" }), yaml().parse(text));
  } catch {
    return false;
  }
}

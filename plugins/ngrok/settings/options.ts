import * as z from "zod";
import { type Flags, refuse, type SiteBuilder, sourcesOf } from "../../../lib/internal.ts";
import { readOptions, sitePath, strict } from "../../../lib/options.ts";
import { HOSTS_OWN_HEADER } from "../../output/routes/hostFiles.ts";
import {
  action,
  algorithms,
  bucketKeys,
  capacity,
  cidr,
  headerName,
  internalUrl,
  rate,
  status,
} from "../spec/actions.ts";
import { limits } from "../spec/limits.ts";
import { access, accessFor, withoutSecrets } from "./access.ts";

const INLINE_BYTES = 8192;
/** Where `dev` serves what a deploy would upload. */
export const DEV_BUCKET = "/.well-known/sitebuilder-bucket";

const headerValue = z
  .union([z.string().regex(/^[\t -~]*$/, "must be ASCII text on one line"), z.number(), z.boolean()])
  .transform(String);
const responseHeaders = z.record(
  headerName.refine((name) => !HOSTS_OWN_HEADER.test(name), "is set for you"),
  headerValue,
);
const rules = z
  .array(
    strict({
      name: z.string().optional(),
      expressions: z.array(z.string()).optional(),
      actions: z.array(action).min(1),
    }),
  )
  .default([]);
const allowDeny = <Item extends z.ZodType>(item: Item) =>
  strict({ allow: z.array(item).min(1).optional(), deny: z.array(item).optional() });

const upstream = strict({
  url: internalUrl,
  /** The URL of a page of this site, shown with status 503 while the service is down. */
  fallback: sitePath.optional(),
  /** Puts the prefix behind `access`. */
  private: z.boolean().default(false),
});

const options = strict({
  /** An ngrok API key, not an authtoken. Default: `NGROK_API_KEY`. */
  apiKey: z.string().optional(),
  /** Default: `NGROK_API_URL`, or ngrok's own. Plain HTTP is allowed on loopback only. */
  apiUrl: z.string().optional(),
  endpoint: strict({
    /** Where the site is served. Default: `NGROK_ENDPOINT_URL`. */
    url: z.string().optional(),
    /** Who can reach it. Default: `internal` for a `.internal` URL, else `public`. */
    binding: z.enum(["public", "internal", "kubernetes"]).optional(),
  }).default({}),
  /** Where the policy is written. Default: `.sitebuilder/policy.yml`. */
  policyFile: z.string().min(1).default(".sitebuilder/policy.yml"),
  /** `rules` is one rule a URL; `packed` fits the free plan; `auto`, the default, tries them in that order. */
  layout: z.enum(["auto", "rules", "packed"]).default("auto"),
  /** The most rules that the packed layout may use. Default: 5, the free plan's limit. */
  maxRules: z.int().min(1).default(limits.freePlanRules),
  /** The login that private pages are behind. */
  access: access.optional(),
  /** Stops a deploy that would make a private page public, unless the page says `private: false`. Default: false, and it is a warning. */
  guardAccess: z.boolean().default(false),

  /** Images and fonts up to this size become `data:` URLs in the policy. Default: 8192; 0 for none. */
  inlineBytes: z.int().min(0).default(INLINE_BYTES),
  /** Where a deploy uploads heavy files: `s3://NAME/PREFIX`, in any S3-compatible store. Default: `SITEBUILDER_BUCKET`. */
  bucket: z
    .string()
    .regex(
      /^s3:\/\/\w[\w.-]*(\/[\w-][\w.-]*)*\/?$/,
      "must be s3://NAME or s3://NAME/PREFIX, in letters, digits, dots and dashes",
    )
    .optional(),
  /**
   * With `unlisted`, private files go to the bucket too, where whoever has a file's link can read it. With
   * `{ unlisted: ["*.mp4"] }`, only those do. Default: `never`.
   */
  bucketPrivate: z
    .union(
      [z.enum(["never", "unlisted"]), strict({ unlisted: z.array(z.string().min(1)) })],
      "must be never, unlisted, or { unlisted: [GLOB] }",
    )
    .default("never"),
  /** The public address of `bucket`, or of a copy of the output folder. Heavy files are served from there. Default: `SITEBUILDER_ASSET_ORIGIN`. */
  assetOrigin: z
    .url({ protocol: /^https?$/ })
    .regex(/^[\w:/.~%@[\]-]+$/, "can't have a query or special characters")
    .optional(),
  /** Such files above this size go to `assetOrigin`. Default: 8192; 0 for all. */
  assetOriginBytes: z.int().min(0).default(INLINE_BYTES),
  /** Stores text gzipped, and sends it so to every client. It rests on binary bodies. Default: false. */
  precompress: z.boolean().default(false),
  /** A policy above this size gets a warning. Default: 5 MB. */
  budgetBytes: z.int().min(0).default(5_000_000),
  /** `cache-control` by glob: `{ "/fonts/**": "public, max-age=604800" }`. The last match wins. */
  cacheControl: z.record(z.string().min(1), headerValue).default({}),
  /** Response headers by glob: `{ "/**": { "x-frame-options": "DENY" } }`. The last match wins. */
  headers: z.record(z.string().min(1), responseHeaders).default({}),

  /** Compresses responses. ngrok meters this. */
  compress: z.union([z.boolean(), algorithms.min(1)]).default(false),
  /** Allows each visitor so many `requests` `per` duration. ngrok meters this. */
  rateLimit: strict({
    requests: capacity,
    per: rate.default("60s"),
    /** CEL for what counts as one visitor. Default: `["conn.client_ip"]`. */
    by: bucketKeys.default(["conn.client_ip"]),
  }).optional(),
  /** CIDR ranges to admit or refuse. */
  ips: allowDeny(cidr).default({}),
  /** Two-letter country codes to admit or refuse. */
  countries: allowDeny(
    z
      .string()
      .regex(/^[a-z]{2}$/i, "must be a two-letter code")
      .toUpperCase(),
  ).default({}),
  /** Sends path prefixes to internal endpoints: `{ "/api/": "https://api.internal" }`. */
  proxy: z
    .record(sitePath, z.union([internalUrl.transform((url) => upstream.parse({ url })), upstream]))
    .default({}),
  /** Traffic Policy rules of your own, which run before the site's. */
  rules: strict({ on_tcp_connect: rules, on_http_request: rules, on_http_response: rules }).prefault({}),

  /** Splits a larger site over internal endpoints, none above this many bytes. */
  shardBytes: z.int().min(1).optional(),
  /** Deploys as this member of an endpoint pool, and touches no other. */
  pool: z
    .string()
    .regex(/^[\w.-]{1,64}$/, "must be up to 64 letters, digits, dots and dashes")
    .optional(),
  /** The check of the live site after a deploy. `false` turns it off. */
  verify: z
    .union([
      z.literal(false),
      strict({
        /** How long to wait for the new version. Default: 30. */
        seconds: z.number().min(0).default(30),
        /** How many routes of each kind to fetch. Default: 20. */
        routes: z.int().min(1).default(20),
        /** Whether the policy admits two tokens of the deploy's own, with which it reads private pages. Default: true. */
        tokens: z.boolean().default(true),
      }),
    ])
    .prefault({}),
  /** The `conn.geo` values that `dev` shows. */
  sampleGeo: strict({
    city: z.string().optional(),
    country: z.string().optional(),
    country_code: z.string().optional(),
    subdivision: z.string().optional(),
  }).default({}),
});

/** A page's `edge` front matter. */
export const pageEdge = strict({
  status: status.optional(),
  headers: responseHeaders.default({}),
  actions: z.array(action).default([]),
  /** Each language's home, the default first. A visitor is sent to the one that they prefer. */
  languages: z
    .record(z.string(), sitePath)
    .refine((homes) => Object.keys(homes).length > 0, "names none")
    .optional(),
});

export const OPTION_NAMES: string[] = Object.keys(options.shape);

export type NgrokOptions = z.input<typeof options>;
export type Settings = z.output<typeof options> & {
  /** True with `--dir`, where every file is served exactly as it is. */
  prebuilt: boolean;
  previewOf?: string;
};

export const settingsFor = (given: NgrokOptions, builder: SiteBuilder): Settings =>
  readSettings(given, builder.flags, sourcesOf(builder).top.isPrebuilt);

/** Flags win over options, and options over the environment. */
export function readSettings(given: NgrokOptions, flags: Flags, prebuilt = false): Settings {
  const { env } = process;
  const settings = readOptions("ngrok", options, {
    ...given,
    access: flags.command === "check" ? withoutSecrets(given.access) : given.access,
    policyFile: flags.policy ?? given.policyFile,
    layout: flags.layout ?? given.layout,
    shardBytes: flags.shardBytes ?? given.shardBytes,
    pool: flags.pool ?? given.pool,
    guardAccess: flags.previewOf !== undefined || (given.guardAccess ?? prebuilt),
    bucket: flags.bucket ?? given.bucket ?? (env.SITEBUILDER_BUCKET?.trim() || undefined),
    bucketPrivate: flags.bucketPrivate ?? given.bucketPrivate,
    assetOrigin:
      flags.assetOrigin ?? given.assetOrigin ?? (env.SITEBUILDER_ASSET_ORIGIN?.trim() || undefined),
    // `dev` adds its script to each page.
    precompress: flags.command !== "dev" && (flags.precompress ?? given.precompress ?? false),
  });
  const { bucket, assetOrigin } = settings;
  if (bucket && !assetOrigin && !["destroy", "dev", "check"].includes(flags.command ?? ""))
    refuse(
      "a bucket needs its public address",
      `Pass --asset-origin with the URL at which browsers find ${bucket}, or set SITEBUILDER_ASSET_ORIGIN.`,
    );
  return {
    ...settings,
    // `dev` serves every file itself.
    assetOrigin: flags.command === "dev" ? bucket && DEV_BUCKET : assetOrigin,
    prebuilt,
    previewOf: flags.previewOf,
    access: accessFor(settings.access, flags, prebuilt),
    apiKey: (settings.apiKey ?? env.NGROK_API_KEY)?.trim(),
    apiUrl: (settings.apiUrl ?? env.NGROK_API_URL)?.trim(),
    endpoint: { ...settings.endpoint, url: (settings.endpoint.url ?? env.NGROK_ENDPOINT_URL)?.trim() },
  };
}

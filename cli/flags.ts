import { parseArgs } from "node:util";
import { refuse } from "../lib/internal.ts";
import type { Flags } from "../lib/model/options.ts";
import { didYouMean } from "../lib/util/suggest.ts";

export interface Request {
  flags: Flags;
  port: number;
  url: string | undefined;
  /** The person that `access` asks about, or that `dev` browses as. */
  who: string | undefined;
  /** What `check` is asked for. */
  upkeep: { olderThan: number | undefined; unowned: boolean; json: boolean };
  quiet: boolean;
  verbose: boolean;
  yes: boolean;
  help: boolean;
  version: boolean;
}

export const COMMANDS = {
  build: "Build the site and its policy. Deploy if NGROK_API_KEY and NGROK_ENDPOINT_URL are set",
  deploy: "The same, but missing credentials are an error",
  dev: "Serve the policy on this machine, and rebuild on change",
  access: "Say who may see what. With an address or a user name, what that person may",
  check: "Report errors, broken links and pages that are due for review. Needs no credentials",
  doctor: "Try what your ngrok account takes, leaving the site alone",
  destroy: "Remove this site's endpoint and shards from ngrok, and its files from the bucket",
};

const FLAGS: Record<string, [value: string, meaning: string]> = {
  docs: ["DIR", "Make a site of a folder of Markdown, such as docs/, a wiki or an Obsidian vault"],
  dir: ["DIR", "Take a folder that is already built, byte for byte, in place of sources"],
  exclude: ["GLOB…", "Leave these files of --dir out. May be repeated"],
  oauth: ["PROVIDER", "Put the whole site behind a login, such as google or github"],
  allow: ["WHO…", "Email addresses and domains that --oauth lets in, or anyone"],
  src: ["DIR", "The sources (src)"],
  out: ["DIR", "The output folder (dist)"],
  platform: ["HOST", "Write the output folder for netlify, cloudflare or github"],
  policy: ["FILE", "Where the policy is written (.sitebuilder/policy.yml)"],
  layout: ["auto|rules|packed", "How the policy is laid out (auto)"],
  "dry-run": ["", "Say what a deploy or destroy would change, and stop"],
  adopt: ["", "Take over an endpoint that SiteBuilder did not create"],
  "widen-access": ["", "Let this deploy show the site, or a page, to more people than now"],
  "preview-of": ["URL", "Deploy a preview, which may show nobody more than that live site does"],
  "shard-bytes": ["N", "Split the site over endpoints of at most N bytes"],
  pool: ["NAME", "Act on this member of an endpoint pool"],
  drafts: ["", "Build drafts, and pages dated in the future"],
  precompress: ["", "Store text gzipped in the policy"],
  bucket: ["s3://NAME/PREFIX", "Upload heavy files to this bucket, with the keys in AWS_* variables"],
  "asset-origin": ["URL", "The public address of --bucket, or of a copy of the output folder"],
  "bucket-private": ["unlisted", "Upload private files too. Whoever has a file's link can read it"],
  "leave-bucket": ["", "Destroy the site though its files in a bucket stay"],
  "older-than": ["DAYS", "Have check list the pages that have not changed for so long"],
  unowned: ["", "Have check list the pages that have no owner"],
  json: ["", "Have check print its findings as JSON"],
  "no-cache": ["", "Neither read nor write the cache"],
  port: ["N", "The port for dev (8080)"],
  as: ["WHO", "Have dev browse as this address or user name, or as nobody"],
  url: ["URL", "A public URL that nothing uses, for doctor to try"],
  yes: ["", "Destroy without asking"],
  quiet: ["", "Print only warnings and errors"],
  verbose: ["", "Print every warning, and the details of a deploy"],
  version: ["", "Print SiteBuilder's version"],
  help: ["", "Print this"],
};

const row = (name: string, meaning: string): string => `  ${name.padEnd(28)}${meaning}`;

export const HELP: string = [
  "Usage: npm run COMMAND -- [FLAGS]",
  "       bun run COMMAND [FLAGS]",
  "       sitebuilder COMMAND --docs DIR [FLAGS]           (a folder of Markdown, with no project)",
  "       sitebuilder COMMAND --dir DIR [FLAGS]            (works in any folder)",
  "       sitebuilder init [--template blog|docs]          (adds a starter site to this project)",
  "       sitebuilder token NAME [--reads GROUP]           (makes a token, with which a machine can read the site)",
  "       sitebuilder eject [PATH] [--src DIR]             (copies a file of the theme, or lists them)",
  "       sitebuilder import FROM [--compare BUILT] [--src DIR] [--as-markdown] [--dry-run]  (converts another generator's site)",
  "\nCommands",
  ...Object.entries(COMMANDS).map(([name, meaning]) => row(name, meaning)),
  "\nFlags",
  ...Object.entries(FLAGS).map(([name, [value, meaning]]) => row(`--${name} ${value}`, meaning)),
  "\nFor a password on the whole site, set SITEBUILDER_PASSWORD. The user name is SITEBUILDER_USER, or guest.",
].join("\n");

/** A value that ends in … may be given several times. */
type Known = Record<string, [value: string, meaning?: string]>;
type Given = Record<string, string | boolean | (string | boolean)[] | undefined>;

/** Flags that mean nothing without another, and those that mean nothing with `--dir`. */
const NEEDS = { exclude: "dir", allow: "oauth", oauth: "allow" };
const ONLY_FOR_SOURCES = ["src", "out", "platform", "drafts"];

/** Splits arguments into flags and words, and refuses a flag that is not `known`. */
export function parseFlags(args: string[], known: Known): { given: Given; positionals: string[] } {
  const options = Object.fromEntries(
    Object.entries(known).map(([name, [value]]) => [
      name,
      { type: value ? "string" : "boolean", multiple: value.endsWith("…") } as const,
    ]),
  );
  // Bun hands on the `--` that npm needs.
  const { values, positionals } = parseArgs({
    args: args.filter((arg) => arg !== "--"),
    options,
    strict: false,
    allowPositionals: true,
  });
  const { h, ...given } = values;
  for (const [name, value] of Object.entries(given))
    for (const one of [value].flat()) checkFlag(name, one, known);
  // npm keeps a flag that comes before `--` for itself, and a dry run must not turn into a real one.
  return {
    given: { help: h, ...given, "dry-run": given["dry-run"] ?? process.env.npm_config_dry_run === "true" },
    positionals,
  };
}

export function readArguments(args: string[]): Request {
  const { given, positionals } = parseFlags(args, FLAGS);

  const [command = "build", ...words] = positionals;
  const [who, extra] = command === "access" ? words : [given.as as string | undefined, ...words];
  if (given.as && command !== "dev")
    refuse("--as goes only with dev", "To list what someone may see: sitebuilder access WHO");
  for (const name of command === "check" ? [] : ["older-than", "unowned", "json"])
    if (given[name]) refuse(`--${name} goes only with check`, `Write sitebuilder check --${name}.`);
  if (!Object.hasOwn(COMMANDS, command))
    refuse(`unknown command "${command}"`, didYouMean(command, Object.keys(COMMANDS)));
  if (extra)
    refuse(
      `unexpected argument "${extra}"`,
      given.exclude
        ? 'Put quotes around a glob, or the shell expands it: --exclude "*.map"'
        : "For a folder of Markdown write --docs DIR, and for a built one --dir DIR. With npm, put -- before the flags: npm run build -- --src site",
    );
  for (const [name, other] of Object.entries(NEEDS))
    if (given[name] && !given[other])
      refuse(`--${name} needs --${other}`, `--${other}: ${FLAGS[other]?.[1]}.`);
  for (const name of given.docs ? ["src", "dir"] : [])
    if (given[name]) refuse(`--${name} can't go with --docs`, "Name one folder.");
  for (const name of given.dir ? ONLY_FOR_SOURCES : [])
    if (given[name])
      refuse(`--${name} can't go with --dir`, "That folder is served as it is, and no other is written.");

  const text = (name: string): string | undefined => given[name] as string | undefined;
  const list = (name: string): string[] | undefined => given[name] as string[] | undefined;
  const oneOf = <Choice extends string>(name: string, choices: Choice[]): Choice | undefined => {
    const value = text(name) as Choice | undefined;
    return value && !choices.includes(value)
      ? refuse(`--${name} can't be "${value}"`, didYouMean(value, choices))
      : value;
  };
  return {
    flags: {
      command: command as Flags["command"],
      src: text("src"),
      dir: text("dir"),
      docs: text("docs"),
      exclude: list("exclude"),
      oauth: text("oauth"),
      allow: list("allow")?.flatMap((entries) => entries.split(/[\s,]+/).filter(Boolean)),
      out: text("out"),
      platform: oneOf("platform", ["netlify", "cloudflare", "github"]),
      policy: text("policy"),
      pool: text("pool"),
      layout: oneOf("layout", ["auto", "rules", "packed"]),
      dryRun: given["dry-run"] === true,
      adopt: given.adopt === true,
      widenAccess: given["widen-access"] === true,
      previewOf: text("preview-of"),
      leaveBucket: given["leave-bucket"] === true,
      drafts: given.drafts === true,
      precompress: given.precompress === true || undefined,
      assetOrigin: text("asset-origin"),
      bucket: text("bucket"),
      bucketPrivate: oneOf("bucket-private", ["never", "unlisted"]),
      noCache: given["no-cache"] === true,
      shardBytes: wholeNumber("shard-bytes", text("shard-bytes"), 1, Number.MAX_SAFE_INTEGER),
    },
    port: wholeNumber("port", text("port"), 0, 65_535) ?? 8080,
    url: text("url"),
    who,
    upkeep: {
      olderThan: wholeNumber("older-than", text("older-than")?.replace(/(?<=\d)d$/, ""), 0, 100_000),
      unowned: given.unowned === true,
      json: given.json === true,
    },
    quiet: given.quiet === true,
    verbose: given.verbose === true,
    yes: given.yes === true,
    help: given.help === true,
    version: given.version === true,
  };
}

function checkFlag(name: string, value: unknown, flags: Known): void {
  if (/^(password|basic-auth)$/.test(name))
    refuse(
      "a password can't be a flag, which shell history and logs would keep",
      "Set SITEBUILDER_PASSWORD.",
    );
  const [placeholder] =
    (Object.hasOwn(flags, name) && flags[name]) ||
    refuse(
      `unknown flag --${name}`,
      didYouMean(
        `--${name}`,
        Object.keys(flags).map((known) => `--${known}`),
      ),
    );
  if (!placeholder && value !== true)
    refuse(`--${name} takes no value`, `Write --${name} alone, or leave it out.`);
  if (placeholder && (typeof value !== "string" || !value || value.startsWith("--")))
    refuse(`--${name} needs a value`, `Write --${name} ${placeholder}.`);
}

function wholeNumber(name: string, text: string | undefined, min: number, max: number): number | undefined {
  if (text === undefined) return undefined;
  const value = /^\d+$/.test(text) ? Number(text) : Number.NaN;
  return value >= min && value <= max
    ? value
    : refuse(`--${name} can't be "${text}"`, `Give a whole number from ${min} to ${max}.`);
}

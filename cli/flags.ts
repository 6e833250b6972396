import { parseArgs } from "node:util";
import type { Flags } from "../lib/options.ts";
import { didYouMean } from "../lib/suggest.ts";
import { refuse } from "../plugins/support/refuse.ts";

export interface Request {
  flags: Flags;
  port: number;
  url: string | undefined;
  quiet: boolean;
  verbose: boolean;
  yes: boolean;
  help: boolean;
}

export const COMMANDS = {
  build: "Build the site and its policy. Deploy if NGROK_API_KEY and NGROK_ENDPOINT_URL are set",
  deploy: "The same, but missing credentials are an error",
  dev: "Serve the policy on this machine, and rebuild on change",
  doctor: "Try what your ngrok account takes, leaving the site alone",
  destroy: "Remove this site's endpoint and shards from ngrok",
};

const FLAGS: Record<string, [value: string, meaning: string]> = {
  src: ["DIR", "The sources (src)"],
  out: ["DIR", "The output folder (dist)"],
  policy: ["FILE", "Where the policy is written (.sitebuilder/policy.yml)"],
  layout: ["auto|rules|packed", "How the policy is laid out (auto)"],
  "dry-run": ["", "Say what a deploy or destroy would change, and stop"],
  adopt: ["", "Take over an endpoint that SiteBuilder did not create"],
  "shard-bytes": ["N", "Split the site over endpoints of at most N bytes"],
  pool: ["NAME", "Act on this member of an endpoint pool"],
  drafts: ["", "Build drafts, and pages dated in the future"],
  precompress: ["", "Store text gzipped in the policy"],
  "asset-origin": ["URL", "Serve large files from this copy of the output folder"],
  "no-cache": ["", "Neither read nor write the cache"],
  port: ["N", "The port for dev (8080)"],
  url: ["URL", "A public URL that nothing uses, for doctor to try"],
  yes: ["", "Destroy without asking"],
  quiet: ["", "Print only warnings and errors"],
  verbose: ["", "Print every warning"],
  help: ["", "Print this"],
};

const row = (name: string, meaning: string): string => `  ${name.padEnd(28)}${meaning}`;

export const HELP: string = [
  "Usage: npm run COMMAND -- [FLAGS]",
  "       bun run COMMAND [FLAGS]",
  "       sitebuilder init [--template blog|docs]          (adds a starter site to this project)",
  "       sitebuilder import FROM [--src DIR] [--dry-run]  (converts another generator's site)",
  "\nCommands",
  ...Object.entries(COMMANDS).map(([name, meaning]) => row(name, meaning)),
  "\nFlags",
  ...Object.entries(FLAGS).map(([name, [value, meaning]]) => row(`--${name} ${value}`, meaning)),
].join("\n");

type Known = Record<string, [value: string, meaning?: string]>;

/** Splits arguments into flags and words, and refuses a flag that is not `known`. */
export function parseFlags(
  args: string[],
  known: Known,
): { given: Record<string, string | boolean | undefined>; positionals: string[] } {
  const options = Object.fromEntries(
    Object.entries(known).map(([name, [value]]) => [name, { type: value ? "string" : "boolean" } as const]),
  );
  // Bun hands on the `--` that npm needs.
  const { values, positionals } = parseArgs({
    args: args.filter((arg) => arg !== "--"),
    options,
    strict: false,
    allowPositionals: true,
  });
  const { h, ...given } = values;
  for (const [name, value] of Object.entries(given)) checkFlag(name, value, known);
  // npm keeps a flag that comes before `--` for itself, and a dry run must not turn into a real one.
  return {
    given: { help: h, ...given, "dry-run": given["dry-run"] ?? process.env.npm_config_dry_run === "true" },
    positionals,
  };
}

export function readArguments(args: string[]): Request {
  const { given, positionals } = parseFlags(args, FLAGS);

  const [command = "build", extra] = positionals;
  if (!Object.hasOwn(COMMANDS, command))
    refuse(`unknown command "${command}"`, didYouMean(command, Object.keys(COMMANDS)));
  if (extra)
    refuse(
      `unexpected argument "${extra}"`,
      "With npm, put -- before the flags: npm run build -- --src site",
    );

  const text = (name: string): string | undefined => given[name] as string | undefined;
  const layout = text("layout") as Flags["layout"];
  const layouts = ["auto", "rules", "packed"];
  if (layout && !layouts.includes(layout))
    refuse(`--layout can't be "${layout}"`, didYouMean(layout, layouts));
  return {
    flags: {
      command: command as Flags["command"],
      src: text("src"),
      out: text("out"),
      policy: text("policy"),
      pool: text("pool"),
      layout,
      dryRun: given["dry-run"] === true,
      adopt: given.adopt === true,
      drafts: given.drafts === true,
      precompress: given.precompress === true || undefined,
      assetOrigin: text("asset-origin"),
      noCache: given["no-cache"] === true,
      shardBytes: wholeNumber("shard-bytes", text("shard-bytes"), 1, Number.MAX_SAFE_INTEGER),
    },
    port: wholeNumber("port", text("port"), 0, 65_535) ?? 8080,
    url: text("url"),
    quiet: given.quiet === true,
    verbose: given.verbose === true,
    yes: given.yes === true,
    help: given.help === true,
  };
}

function checkFlag(name: string, value: unknown, flags: Known): void {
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

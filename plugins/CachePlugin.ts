import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { inspect } from "node:util";
import * as z from "zod";
import { digest, type Plugin, type SiteBuilder } from "../lib/index.ts";
import { strict } from "../lib/schema.ts";
import { packageCode, projectCode } from "./support/code.ts";
import { writePrivateFile } from "./support/files.ts";
import { Configurable } from "./support/settings.ts";

const schema = strict({
  /** Where the cache is kept. Default: `.sitebuilder/cache.bin`. */
  file: z.string().min(1).default(".sitebuilder/cache.bin"),
});
export type CacheOptions = z.input<typeof schema>;

const DEPENDENCY_FILES = [
  "package.json",
  "package-lock.json",
  "node_modules/.package-lock.json",
  "bun.lock",
  "bun.lockb",
  "pnpm-lock.yaml",
  "yarn.lock",
];

/** Keeps rendered pages between runs. The file is a digest of the code, a digest of the rest, and the rest. */
export class CachePlugin extends Configurable<typeof schema> implements Plugin {
  readonly version = "1.0.0";
  #key = "";

  constructor(options: CacheOptions = {}) {
    super("cache", schema, options);
  }

  protected override setUp(builder: SiteBuilder): void {
    if (builder.flags.noCache) return;
    this.#key = keyFor(builder);
    try {
      const file = readFileSync(this.settings.file);
      const header = file.toString("latin1", 0, this.#key.length * 2);
      const body = file.subarray(header.length);
      if (header.startsWith(this.#key) && header.endsWith(digest(body))) builder.importCache(body);
    } catch {
      // A cache that is missing or can't be read only costs time.
    }
  }

  afterBuild(_pages: unknown, builder: SiteBuilder): void {
    if (builder.flags.noCache || builder.flags.command === "dev" || !builder.rendered) return;
    try {
      const body = builder.exportCache();
      writePrivateFile(this.settings.file, Buffer.concat([Buffer.from(this.#key + digest(body)), body]));
    } catch (error) {
      builder.warn({
        message: `the cache was not saved: ${(error as Error).message}`,
        hint: "Pass --no-cache to do without it.",
      });
    }
  }
}

/** Changes with anything outside the sources that could change a page. */
function keyFor(builder: SiteBuilder): string {
  const code = [...projectCode().values()];
  const words = new Set(code.join("\n").match(/\w+/g));
  const environment = Object.entries(process.env)
    .filter(([name]) => words.has(name) && name !== "_")
    .sort();
  const dependencies = DEPENDENCY_FILES.filter(existsSync).map((file) => digest(readFileSync(file)));
  const unlimited = { depth: null, maxArrayLength: null, maxStringLength: null };
  const plugins = builder.plugins.map((plugin) => [inspect(plugin, unlimited), String(plugin.initialize)]);
  return digest(
    JSON.stringify([
      process.versions,
      resolve(builder.src),
      code,
      [...packageCode().values()],
      environment,
      dependencies,
      plugins,
    ]),
  );
}

import { resolve } from "node:path";
import { inspect } from "node:util";
import * as z from "zod";
import {
  checksum,
  digest,
  isMachinery,
  type Plugin,
  runningCode,
  type SiteBuilder,
  textOf,
  versionOfDependencies,
} from "../../../lib/internal.ts";
import { strict } from "../../../lib/options.ts";
import { readChecked, writeChecked } from "../../shared/checkedFile.ts";
import { partOf, refuseIfForeign, refuseIfPublished } from "../../shared/secretFiles.ts";
import { withOptions } from "../../shared/withOptions.ts";
import { pack, type Sizes, unpack } from "./blocks.ts";

const schema = strict({
  /** Where the cache is kept. Default: `.sitebuilder/cache.bin`. */
  file: z.string().min(1).default(".sitebuilder/cache.bin"),
});
export type CacheOptions = z.input<typeof schema>;

/** Keeps rendered pages between runs. */
export class CachePlugin extends withOptions("cache", schema) implements Plugin {
  #key = "";
  #atStart = new Map<string, string>();
  /** Modules that were loaded only in the course of a build, by this run or the cached one. */
  #late: string[] = [];

  protected override setUp(builder: SiteBuilder): void {
    if (builder.flags.noCache) return;
    const { file } = this.settings;
    refuseIfPublished(file, "the cache", builder);
    refuseIfForeign(file, "the cache", () => partOf(file, 0, 8) === '{"key":"');
    this.#atStart = runningCode();
    this.#key = keyFor(builder, this.#atStart);
    builder.useCacheStore({ load: () => this.#load(), save: (pieces) => this.#save(pieces, builder) });
  }

  #load(): Promise<Uint8Array> | undefined {
    const saved = readChecked<Sizes & { late: string[] }>(
      this.settings.file,
      ({ late }) => this.#key + versionOf(late),
    );
    if (!saved) return undefined;
    this.#late = saved.head.late;
    return unpack(saved.body, saved.head);
  }

  #save(pieces: () => Uint8Array[], builder: SiteBuilder): void {
    try {
      const late = [...new Set([...this.#late, ...runningCode().keys()])].filter(
        (file) => !this.#atStart.has(file),
      );
      const { blocks, ...sizes } = pack(pieces());
      writeChecked(this.settings.file, { key: this.#key + versionOf(late), late, ...sizes }, blocks);
    } catch (error) {
      builder.warn({
        message: `the cache was not saved: ${(error as Error).message}`,
        hint: "Pass --no-cache to do without it.",
      });
    }
  }
}

function versionOf(files: string[]): string {
  return versionOfCode(new Map(files.map((file) => [file, textOf(file) ?? ""])));
}

/** Changes with the code, and with each environment variable that it names. */
function versionOfCode(code: Map<string, string>): string {
  const theirs = [...code].flatMap(([file, text]) => (isMachinery(file) ? [] : text));
  const words = new Set(theirs.join("\n").match(/\w+/g));
  const environment = Object.entries(process.env).filter(([name]) => words.has(name) && name !== "_");
  return checksum([...code.values(), JSON.stringify(environment.sort())].map((text) => `${text}\0`));
}

/** Changes with anything outside the sources that could change a page. */
function keyFor(builder: SiteBuilder, code: Map<string, string>): string {
  const dependencies = versionOfDependencies();
  const unlimited = { depth: null, maxArrayLength: null, maxStringLength: null };
  const plugins = builder.plugins.map((plugin) => [inspect(plugin, unlimited), String(plugin.initialize)]);
  return digest(
    JSON.stringify([process.versions, resolve(builder.src), versionOfCode(code), dependencies, plugins]),
  );
}

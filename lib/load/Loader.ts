import { readFileSync, type Stats, statSync } from "node:fs";
import { limits } from "../limits.ts";
import type { Frontmatter } from "../Page.ts";
import { BuildError, type Problem, type Problems } from "../problems.ts";
import { PAGE_EXTENSION } from "../urls.ts";
import { isRecord } from "../values.ts";
import { decodeText } from "./decode.ts";
import { type Document, readDocument } from "./document.ts";
import { listFiles, type SourceFile } from "./files.ts";
import { formatOf, parseData } from "./formats.ts";
import { readFrontmatter, TEXT_KEYS } from "./frontmatter.ts";

/** One file, parsed. Sources are kept between builds and never changed. */
export type Source =
  | ({ kind: "page" | "include" } & Document)
  | { kind: "defaults"; filePath: string; frontmatter: Frontmatter }
  | { kind: "data"; filePath: string; value: unknown }
  | { kind: "asset"; filePath: string; bytes: Buffer };

interface Loaded {
  source: Source | undefined;
  warnings: Problem[];
  stats: Pick<Stats, "ino" | "size" | "mtimeMs" | "ctimeMs">;
  /** Whether a later write must change the file's times, so that they can be trusted. */
  settled: boolean;
}

export interface LoadEvents {
  problems: Problems;
  warn(problem: Problem): void;
  onPage(page: Document, fileCount: number): void;
}

const DEFAULTS = /\/_defaults\.\w+$/i;

/** Reads the source folder, parsing again only the files that changed. */
export class Loader {
  #loaded = new Map<string, Loaded>();

  load(src: string, { problems, warn, onPage }: LoadEvents): Source[] {
    const previous = this.#loaded;
    this.#loaded = new Map();
    const sources: Source[] = [];
    const files = listFiles(src, problems);
    for (const file of files) {
      try {
        const stats = statSync(file.onDisk, { throwIfNoEntry: false });
        if (!stats) continue;
        const known = previous.get(file.filePath);
        const loaded = known && isCurrent(known, stats) ? known : read(file, stats);
        this.#loaded.set(file.filePath, loaded);
        for (const warning of loaded.warnings) warn(warning);
        if (loaded.source) sources.push(loaded.source);
        if (loaded.source?.kind === "page") onPage(loaded.source, files.length);
      } catch (error) {
        problems.catch(error, { file: file.filePath });
      }
    }
    return sources;
  }
}

function isCurrent({ stats: old, settled }: Loaded, now: Stats): boolean {
  return (
    settled &&
    old.ctimeMs === now.ctimeMs &&
    old.mtimeMs === now.mtimeMs &&
    old.size === now.size &&
    old.ino === now.ino
  );
}

function read({ filePath, onDisk }: SourceFile, { ino, size, mtimeMs, ctimeMs }: Stats): Loaded {
  // Two writes within one tick of the file system's clock leave the same times.
  const tick = ctimeMs % 1000 === 0 ? 2000 : 50;
  const settled = Date.now() - ctimeMs > tick;
  const warnings: Problem[] = [];
  const bytes = (limit: number): Buffer => {
    if (size <= limit) return readFileSync(onDisk);
    throw new BuildError({
      message: `this file is over the limit of ${limit / 2 ** 20} MiB`,
      hint: "Split it, or host it elsewhere.",
    });
  };
  const warn = (message: string, hint: string): void => void warnings.push({ file: filePath, message, hint });
  const text = (): string =>
    decodeText(bytes(limits.textFileBytes), () =>
      warn(
        "this file is not UTF-8, and was read as Windows-1252",
        "If its letters come out wrong, save it as UTF-8.",
      ),
    );
  const source = parse(filePath, text, () => bytes(limits.assetBytes));
  if (!source) warn("this file is ignored", "Data files end in .yaml, .yml, .json or .toml.");
  return { source, warnings, stats: { ino, size, mtimeMs, ctimeMs }, settled };
}

function parse(filePath: string, text: () => string, bytes: () => Buffer): Source | undefined {
  const format = formatOf(filePath);
  const inSite = filePath.startsWith("site/");
  if (filePath.startsWith("data/"))
    return format && { kind: "data", filePath, value: parseData(text(), format) };
  if (filePath.startsWith("includes/")) return { kind: "include", ...readDocument(filePath, text()) };
  if (inSite && PAGE_EXTENSION.test(filePath)) return { kind: "page", ...readDocument(filePath, text()) };
  if (!format || !DEFAULTS.test(filePath)) return { kind: "asset", filePath, bytes: bytes() };

  if (!inSite)
    throw new BuildError({
      message: "defaults have no effect in public/",
      hint: "Move this folder into site/.",
    });
  const source = text();
  const data = parseData(source, format, TEXT_KEYS) ?? {};
  if (!isRecord(data))
    throw new BuildError({
      line: 1,
      message: "defaults must be keys and values",
      hint: "For example, layout: post",
    });
  return { kind: "defaults", filePath, frontmatter: readFrontmatter(data, source) };
}

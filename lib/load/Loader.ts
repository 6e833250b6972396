import type { Content } from "../model/assets.ts";
import { LargeFile } from "../model/LargeFile.ts";
import type { Frontmatter } from "../model/Page.ts";
import { limits } from "../util/limits.ts";
import { isBuildError, messageOf, type Problem, type Problems, refuse } from "../util/problems.ts";
import { PAGE_EXTENSION } from "../util/urls.ts";
import { type Data, isRecord } from "../util/values.ts";
import { parseTable } from "./csv.ts";
import { decodeText } from "./decode.ts";
import { isUnchanged, type Stamp, withFile } from "./disk.ts";
import { type Document, readDocument } from "./document.ts";
import { formatOf, parseData } from "./formats.ts";
import { readFrontmatter, TEXT_KEYS } from "./frontmatter.ts";
import { importAfresh } from "./modules.ts";
import { adoptFrontmatter, readNote } from "./notes.ts";

export interface SourceFile {
  /** Relative to the source folder, with composed accents on every file system. */
  filePath: string;
  onDisk: string;
  /** For a symbolic link, or a file in a linked folder: the real path. */
  target?: string;
  /** A `note` is a page that runs no template. A `file` is served as it is. With neither, its place and name decide. */
  role?: "note" | "file";
}

/** One file, parsed. Sources are kept between builds and never changed. */
export type Source =
  | ({ kind: "page" | "include"; isFallback?: boolean } & Document)
  | { kind: "defaults"; filePath: string; frontmatter: Frontmatter; written: Data; head: string }
  | {
      kind: "data";
      filePath: string;
      value: unknown /** Kept for the settings, whose messages name lines. */;
      text?: string;
    }
  | { kind: "asset"; filePath: string; content: Content };

interface Loaded {
  source: Source | undefined;
  warnings: Problem[];
  stamp: Stamp;
}

export interface LoadEvents {
  problems: Problems;
  warn(problem: Problem): void;
  onPage(page: Document): void;
  /** Gets each file that a data module imports. */
  onImport(path: string): void;
  pause?(): Promise<void> | undefined;
}

const MODULE = /^data\/.*\.[cm]?[jt]s$/i;
const TABLE = /\.([ct])sv$/i;
/** Code that data modules import. */
const HELPER = /\/_|\.d\.ts$/;

const DEFAULTS = /^(site|public)\/(.*\/)?_defaults\.\w+$/i;

/** Reads the source folder, parsing again only the files that changed. */
export class Loader {
  #loaded = new Map<string, Loaded>();

  async load(
    files: SourceFile[],
    { problems, warn, onPage, onImport, pause }: LoadEvents,
  ): Promise<Source[]> {
    const previous = this.#loaded;
    const current = new Map<string, Loaded>();
    const sources: Source[] = [];
    const stemOf = (filePath: string): string => filePath.replace(/\.\w+$/, "");
    const dataFiles = files.filter(({ filePath }) => filePath.startsWith("data/") && formatOf(filePath));
    const taken = new Set(dataFiles.map(({ filePath }) => stemOf(filePath)));
    for (const file of files) {
      const { filePath } = file;
      const pausing = pause?.();
      if (pausing) await pausing;
      try {
        if (taken.size && !formatOf(filePath) && taken.has(stemOf(filePath)))
          warn({ file: filePath, message: "this file is ignored", hint: "Another data file has its name." });
        else if (MODULE.test(filePath)) {
          if (HELPER.test(filePath)) continue;
          sources.push({ kind: "data", filePath, value: await valueOfModule(file, onImport) });
        } else {
          const known = previous.get(filePath);
          const loaded = known && isUnchanged(file.onDisk, known.stamp) ? known : read(file);
          if (!loaded) continue;
          current.set(filePath, loaded);
          for (const warning of loaded.warnings) warn(warning);
          if (loaded.source) sources.push(loaded.source);
          if (loaded.source?.kind === "page") onPage(loaded.source);
        }
      } catch (error) {
        problems.catch(error, { file: filePath });
      }
    }
    this.#loaded = current;
    return sources;
  }
}

/** A module may read anything, so it runs in every build. */
async function valueOfModule({ onDisk }: SourceFile, onImport: LoadEvents["onImport"]): Promise<unknown> {
  try {
    const { default: value, ...named } = await importAfresh(onDisk, onImport);
    return await (typeof value === "function" ? value() : (value ?? named));
  } catch (error) {
    if (isBuildError(error)) throw error;
    refuse(
      `this data module failed: ${messageOf(error)}`,
      "It must export a value or a function as its default.",
    );
  }
}

export function read({ filePath, onDisk, role }: SourceFile): Loaded | undefined {
  return withFile(onDisk, (file) => {
    const warnings: Problem[] = [];
    const warn = (message: string, hint: string): void =>
      void warnings.push({ file: filePath, message, hint });
    const onGuess = (): void =>
      warn(
        "this file is not UTF-8, and was read as Windows-1252",
        "If its letters come out wrong, save it as UTF-8.",
      );
    const text = (): string => decodeText(file.borrow(limits.textFileBytes), onGuess);
    const content = (): Content =>
      file.stamp.size > limits.eagerAssetBytes
        ? new LargeFile(onDisk, filePath, file.stamp.size)
        : file.bytes();
    const loaded = (source: Source | undefined): Loaded => ({ source, warnings, stamp: file.stamp });
    if (role === "file") return loaded({ kind: "asset", filePath, content: content() });
    if (role === "note" && !formatOf(filePath))
      return loaded({
        kind: "page",
        ...readNote(filePath, text(), () =>
          warn("this front matter can't be read, and is left out", "Correct its YAML."),
        ),
      });
    const source = parse({ filePath, role }, text, content, (title) =>
      warn(
        `"${title}" is taken for a title above the table, and left out`,
        "Remove that row. If it holds the headings, fill in each.",
      ),
    );
    if (!source)
      warn("this file is ignored", "Data files end in .yaml, .yml, .json, .toml, .csv, .tsv, .js or .ts.");
    return loaded(source);
  });
}

function parse(
  { filePath, role }: Omit<SourceFile, "onDisk">,
  text: () => string,
  content: () => Content,
  onTitle: (title: string) => void,
): Source | undefined {
  const format = formatOf(filePath);
  const inSite = filePath.startsWith("site/");
  const table = filePath.startsWith("data/") && TABLE.exec(filePath)?.[1];
  if (table)
    return { kind: "data", filePath, value: parseTable(text(), table.toLowerCase() === "t", onTitle) };
  if (filePath.startsWith("data/")) {
    if (!format) return undefined;
    const source = text();
    return {
      kind: "data",
      filePath,
      value: parseData(source, format),
      text: filePath.startsWith("data/site.") ? source : undefined,
    };
  }
  if (filePath.startsWith("includes/")) return { kind: "include", ...readDocument(filePath, text()) };
  if (inSite && PAGE_EXTENSION.test(filePath)) return { kind: "page", ...readDocument(filePath, text()) };
  if (!format || !DEFAULTS.test(filePath)) return { kind: "asset", filePath, content: content() };

  if (!inSite) refuse("defaults have no effect in public/", "Move this folder into site/.");
  const source = text();
  const data = parseData(source, format, TEXT_KEYS) ?? {};
  if (!isRecord(data)) refuse("defaults must be keys and values", "For example, layout: post", { line: 1 });
  return {
    kind: "defaults",
    filePath,
    frontmatter: readFrontmatter(role ? adoptFrontmatter(data) : data, source),
    written: data,
    head: source,
  };
}

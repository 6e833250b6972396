import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join, sep } from "node:path";
import { transformSync } from "esbuild";
import { type Data, decodeText, problemsOf } from "../../lib/internal.ts";
import { parseTable } from "../../lib/load/csv.ts";
import { formatOf, parseData } from "../../lib/load/formats.ts";
import { TEXT_KEYS } from "../../lib/load/frontmatter.ts";
import { exportedValue, frontMatterValue } from "./literals.ts";
import { Report } from "./Report.ts";

const NEVER = /^(\.git|node_modules|\.DS_Store|\.gitkeep)$/;
const FRONT_MATTER = /^\s*(---|\+\+\+)([a-z]*)[ \t]*\n([\s\S]*?)^(?:\1|\.\.\.)[ \t]*(?:\n|$(?![\s\S]))/my;
const JSON_FRONT_MATTER = /^\s*\{\s*"(?:.*\}|[\s\S]*?\n\})[ \t]*(?:\n|$)/;

/** A source file's front matter and body, as the old generator read them. */
export interface OldFile {
  from: string;
  /** The front matter's text, fences and all. */
  head: string;
  data: Data;
  body: string;
}

export const recordOf = (value: unknown): Data =>
  typeof value === "object" && value && !Array.isArray(value) ? (value as Data) : {};

/** The project being imported. It is only ever read, and none of its code is run. */
export class Folder {
  readonly report: Report = new Report((path) => this.text(this.find(path)));
  /** Every file, by its path with forward slashes. */
  readonly paths: string[] = [];
  /** Those that have been dealt with. The rest are reported. */
  readonly used = new Set<string>();
  readonly #root: string;
  readonly #known: Set<string>;

  constructor(root: string) {
    this.#root = realpathSync(root);
    this.#walk("", [this.#root]);
    this.#known = new Set(this.paths);
  }

  /** The first of `paths` that exists. */
  find(...paths: string[]): string | undefined {
    return paths.find((path) => this.#known.has(path));
  }

  /** The files under a folder, each with its path from there. */
  under(folder: string): [path: string, below: string][] {
    const prefix = `${folder}/`.replace(/^(\.?\/)+/, "").replace(/\/+$/, "/");
    return this.paths
      .filter((path) => path.startsWith(prefix))
      .map((path) => [path, path.slice(prefix.length)]);
  }

  bytes(path: string): Buffer {
    this.used.add(path);
    return readFileSync(join(this.#root, path));
  }

  /** Nothing, with a line in the report, for a file that can't be read. */
  attempt<T>(path: string, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      const [problem] = problemsOf(error);
      this.used.add(path);
      this.report.add("unreadable", path, problem?.message, problem?.line);
      return undefined;
    }
  }

  text(path: string | undefined): string {
    return (path && this.attempt(path, () => decodeText(this.bytes(path), () => {}))) || "";
  }

  /** A configuration or data file's keys. Of JavaScript, only what is written out as plain values. */
  data(path: string | undefined): Data {
    if (!path) return {};
    const text = this.text(path);
    const format = formatOf(path);
    return recordOf(
      this.attempt(path, () =>
        format ? parseData(lenient(text, format), format) : exportedValue(this.script(path)),
      ),
    );
  }

  /** A script's text, without its types if it is TypeScript. */
  script(path: string | undefined): string {
    const text = this.text(path);
    return /\.[cm]?ts$/.test(path ?? "") ? transformSync(text, { loader: "ts" }).code : text;
  }

  /** Whether a build could read it as a data file. */
  isData(path: string): boolean {
    const text = this.text(path);
    const format = formatOf(path);
    return (
      this.attempt(path, () => [
        format ? parseData(text, format) : parseTable(text, path.endsWith(".tsv")),
      ]) !== undefined
    );
  }

  hasFrontMatter(path: string): boolean {
    const has = this.attempt(path, () =>
      /^---[ \t]*\n/.test(decodeText(readFileSync(join(this.#root, path)).subarray(0, 64), () => {})),
    );
    return has ?? false;
  }

  /** A page. If only its front matter can't be read, its body still comes through. */
  page(from: string): OldFile | undefined {
    const text = this.attempt(from, () => decodeText(this.bytes(from), () => {}));
    if (text === undefined) return undefined;
    FRONT_MATTER.lastIndex = 0;
    const [head = JSON_FRONT_MATTER.exec(text)?.[0] ?? "", fence, language = "", block = head] =
      FRONT_MATTER.exec(text) ?? [];
    const format = formatOf(language) ?? (fence === "+++" ? "toml" : fence ? "yaml" : "json");
    const read = (): unknown =>
      /^(js|javascript|node)$/.test(language)
        ? frontMatterValue(block)
        : parseData(`\n${lenient(block, format)}`, format, TEXT_KEYS);
    const data = head ? this.attempt(from, () => read() ?? {}) : {};

    return {
      from,
      head,
      data: data === undefined ? { old_front_matter: block } : recordOf(data),
      body: text.slice(head.length),
    };
  }

  #walk(folder: string, above: string[]): void {
    for (const name of readdirSync(join(this.#root, folder)).sort()) {
      const path = folder + name;
      if (NEVER.test(name)) continue;
      this.attempt(path, () => {
        const real = realpathSync(join(this.#root, path));
        if (!(real + sep).startsWith(this.#root + sep) || above.includes(real))
          throw new Error("this link leads out of the project, or in a circle");
        if (statSync(real).isDirectory()) this.#walk(`${path}/`, [...above, real]);
        else if (statSync(real).isFile()) this.paths.push(path);
      });
    }
  }
}

/** Ruby's and Go's YAML let a later key replace an earlier one. MkDocs's tags, such as `!ENV`, stand for values that code gives. */
function lenient(text: string, format: string): string {
  if (format !== "yaml") return text;
  const entries = text
    .replace(/(?<=[:-] )(?:!!python\/\S+|!ENV \[\w+, *(.*)\]$|!(?:ENV|relative)\b.*)/gm, "$1")
    .split(/^(?=[\w-]+\s*:)/m);
  const keyOf = (entry: string): string | undefined => /^[\w-]+(?=\s*:)/.exec(entry)?.[0];
  const last = new Map(entries.map((entry, index) => [keyOf(entry), index]));
  return entries
    .map((entry, index) =>
      keyOf(entry) && last.get(keyOf(entry)) !== index ? entry.replace(/.+/g, "") : entry,
    )
    .join("");
}

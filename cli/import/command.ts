import { existsSync, mkdirSync, readdirSync, realpathSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { countOf, refuse } from "../../lib/index.ts";
import { parseFlags } from "../flags.ts";
import { Folder } from "./Folder.ts";
import { eleventy } from "./generators/eleventy.ts";
import { hugo } from "./generators/hugo.ts";
import { jekyll } from "./generators/jekyll.ts";
import { plain } from "./generators/plain.ts";
import { zola } from "./generators/zola.ts";
import { NewSite } from "./NewSite.ts";

/** Zola before Hugo, since both may have a `config.toml`. */
const GENERATORS = [zola, hugo, eleventy, jekyll];
const REPORT = "IMPORT.txt";

/** `sitebuilder import FROM`. */
export function importSite(args: string[], say: (line: string) => void = console.log): void {
  const { given, positionals } = parseFlags(args, { src: ["DIR"], "dry-run": [""] });
  const [from, extra] = positionals;
  if (!from || extra) refuse("import takes one folder", "Write sitebuilder import ../old-site --src src.");
  if (!statSync(from, { throwIfNoEntry: false })?.isDirectory())
    refuse(`there is no folder at ${from}`, "Name the old site's project folder.");
  const src = String(given.src ?? "src");
  if (!given["dry-run"]) checkDestination(src, from);

  const folder = new Folder(from);
  const generator = GENERATORS.find(({ recognises }) => recognises(folder)) ?? plain;
  const old = generator.read(folder);
  if (!old.pages.length)
    refuse(
      `${from} has no pages`,
      "Name the folder that holds the generator's configuration, or one with Markdown in it.",
    );
  const { files } = new NewSite(old, folder);
  for (const [path, content] of given["dry-run"] ? [] : files) {
    const bytes = typeof content === "function" ? content() : content;
    if (bytes !== undefined) folder.attempt(path, () => write(join(src, path), bytes));
  }
  reportUnused(folder);

  const pages = old.pages.filter(({ from }) => from);
  const outcome = `${countOf(pages.length, "page")} (${countOf(pages.filter(({ isPost }) => isPost).length, "post")}) and ${countOf(old.files.size, "other file")} from ${generator.name}`;
  say(given["dry-run"] ? `Dry run: ${outcome} would be imported.` : `Imported ${outcome} into ${src}.`);
  for (const line of folder.report.lines(false)) say(line);
  if (given["dry-run"]) return;
  write(
    join(src, REPORT),
    `Left to do after the import. Paths are the old site's.\n${folder.report.lines(true).join("\n")}\n`,
  );
  say(
    `\nThe whole report is in ${join(src, REPORT)}. Next: npm run dev${src === "src" ? "" : ` -- --src ${src}`}`,
  );
}

function write(path: string, content: string | Buffer): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content, { flag: "wx" });
}

function checkDestination(src: string, from: string): void {
  const holdsFiles =
    existsSync(src) &&
    (!statSync(src).isDirectory() ||
      readdirSync(src, { recursive: true, withFileTypes: true }).some((entry) => !entry.isDirectory()));
  if (holdsFiles) refuse(`${src} already holds files`, "Remove it first, or name a new folder with --src.");
  let existing = resolve(src);
  while (!existsSync(existing)) existing = dirname(existing);
  if ((realpathSync(existing) + sep).startsWith(realpathSync(from) + sep))
    refuse(`${src} is inside ${from}, which an import never changes`, "Name a folder outside it with --src.");
}

/** A folder of which nothing was used is one line. */
function reportUnused({ paths, used, report }: Folder): void {
  const touched = new Set(
    [...used].flatMap((path) =>
      path.split("/").map((_, index, parts) => parts.slice(0, index + 1).join("/")),
    ),
  );
  const groups = new Map<string, number>();
  for (const parts of paths.filter((path) => !used.has(path)).map((path) => path.split("/"))) {
    const depth = parts.findIndex((_, index) => !touched.has(parts.slice(0, index + 1).join("/"))) + 1;
    const name = parts.slice(0, depth).join("/") + (depth < parts.length ? "/" : "");
    groups.set(name, (groups.get(name) ?? 0) + 1);
  }
  for (const [name, size] of [...groups].sort(([, a], [, b]) => b - a))
    report.add("skipped", name, name.endsWith("/") ? countOf(size, "file") : "");
}

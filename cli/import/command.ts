import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve, sep } from "node:path";
import { countOf, refuse } from "../../lib/index.ts";
import { parseFlags } from "../flags.ts";
import { Folder } from "./Folder.ts";
import { docusaurus } from "./generators/docusaurus.ts";
import { eleventy } from "./generators/eleventy.ts";
import { hugo } from "./generators/hugo.ts";
import { jekyll } from "./generators/jekyll.ts";
import { mdbook } from "./generators/mdbook.ts";
import { mkdocs } from "./generators/mkdocs.ts";
import { plain } from "./generators/plain.ts";
import { starlight } from "./generators/starlight.ts";
import { zola } from "./generators/zola.ts";
import { NewSite } from "./NewSite.ts";
import { trialBuild } from "./trialBuild.ts";

/** Those with the surest signs first. Zola and Hugo may both have a `config.toml`. */
const GENERATORS = [mkdocs, docusaurus, starlight, mdbook, zola, hugo, eleventy, jekyll];
const REPORT = "IMPORT.txt";

/** `sitebuilder import FROM`. */
export async function importSite(args: string[], say: (line: string) => void = console.log): Promise<void> {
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
  // A dry run builds its result too, in a folder of its own.
  const place = given["dry-run"] ? mkdtempSync(join(tmpdir(), "sitebuilder-")) : src;
  try {
    for (const [path, content] of files) {
      const bytes = typeof content === "function" ? content() : content;
      if (bytes !== undefined) folder.attempt(path, () => write(join(place, path), bytes));
    }
    await trialBuild(place, old, folder.report);
  } finally {
    if (place !== src) rmSync(place, { recursive: true, force: true });
  }
  reportUnused(folder);

  const pages = old.pages.filter(({ from }) => from);
  const outcome = `${countOf(pages.length, "page")} (${countOf(pages.filter(({ isPost }) => isPost).length, "post")}) and ${countOf(old.files.size, "other file")} from ${generator.name}`;
  say(given["dry-run"] ? `Dry run: ${outcome} would be imported.` : `Imported ${outcome} into ${src}.`);
  const advice = adviceFor(folder.report.pagesLeft, pages.length);
  for (const line of [...advice, ...folder.report.lines(false)]) say(line);
  if (given["dry-run"]) return;
  write(
    join(src, REPORT),
    `Left to do after the import. Paths are the old site's.\n${[...advice, ...folder.report.lines(true)].join("\n")}\n`,
  );
  say(
    `\nThe whole report is in ${join(src, REPORT)}. Next: npm run dev${src === "src" ? "" : ` -- --src ${src}`}`,
  );
}

function adviceFor(pagesLeft: number, total: number): string[] {
  const index = existsSync("index.ts") ? readFileSync("index.ts", "utf8") : "standard(";
  const oldLine = index.split("\n").findIndex((line) => /\.use\(new /.test(line)) + 1;
  return [
    pagesLeft > total / 5 &&
      `${countOf(pagesLeft, "page")} will need work. To publish the site as it is, build it with its own generator, and run sitebuilder deploy --dir on the output.`,
    !index.includes("standard(") &&
      `The theme needs the standard plugins. In index.ts${oldLine ? `, from line ${oldLine} on` : ""}, replace each plugin but NgrokPlugin, FolderPlugin and your own with: builder.use(plugins.standard(config.plugins));`,
  ].filter((line) => line !== false);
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

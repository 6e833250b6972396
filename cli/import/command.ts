import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { contentOf, countOf, refuse, type SiteBuilder } from "../../lib/internal.ts";
import { isText } from "../../plugins/shared/isText.ts";
import { parseFlags } from "../flags.ts";
import { compare } from "./compare/compare.ts";
import { checkDestination, pointProjectAt, removeSample } from "./destination.ts";
import { Folder } from "./Folder.ts";
import { docusaurus } from "./generators/docusaurus.ts";
import { eleventy } from "./generators/eleventy.ts";
import { hugo } from "./generators/hugo.ts";
import { jekyll } from "./generators/jekyll.ts";
import { mdbook } from "./generators/mdbook.ts";
import { mkdocs } from "./generators/mkdocs.ts";
import { otherGeneratorOf } from "./generators/others.ts";
import { plain } from "./generators/plain.ts";
import { starlight } from "./generators/starlight.ts";
import { zola } from "./generators/zola.ts";
import { NewSite } from "./NewSite.ts";
import type { Generator, OldSite } from "./OldSite.ts";
import { addRedirects, trialBuild } from "./trialBuild.ts";
import { verdictOn } from "./verdict.ts";

/** Those with the surest signs first. Zola and Hugo may both have a `config.toml`. */
const GENERATORS = [mkdocs, docusaurus, starlight, mdbook, zola, hugo, eleventy, jekyll];
const REPORT = "IMPORT.txt";

/** `sitebuilder import FROM`. */
export async function importSite(args: string[], say: (line: string) => void = console.log): Promise<void> {
  const { given, positionals } = parseFlags(args, {
    src: ["DIR"],
    compare: ["DIR"],
    "as-markdown": [""],
    "dry-run": [""],
  });
  const [from, extra] = positionals;
  if (!from || extra) refuse("import takes one folder", "Write sitebuilder import ../old-site --src src.");
  const folder = folderAt(from, "Name the old site's project folder.");
  const built = given.compare ? builtFolderAt(String(given.compare)) : undefined;
  const src = String(given.src ?? "src");
  const isDry = Boolean(given["dry-run"]);
  if (!isDry) checkDestination(src, from);

  const generator = given["as-markdown"] ? plain : generatorOf(folder, from);
  const old = generator.read(folder);
  // Beside another generator's pages lie its code and its settings.
  if (given["as-markdown"]) old.publishesAllFiles = false;
  if (!old.pages.length)
    refuse(
      `${from} has no pages`,
      "Name the folder that holds the generator's configuration, or one with Markdown in it.",
    );
  // A dry run builds its result too, in a folder of its own.
  const place = isDry ? mkdtempSync(join(tmpdir(), "sitebuilder-")) : src;
  const pages = (): OldSite["pages"] => old.pages.filter(({ from }) => from);
  let verdict: string[];
  try {
    const builder = await convert(old, folder, built, place);
    verdict = verdictOn(folder.report, {
      isCompared: Boolean(built),
      pages: pages().length,
      ...weightOf(builder),
    });
  } finally {
    if (isDry) rmSync(place, { recursive: true, force: true });
  }
  reportUnused(folder);

  const outcome = `${countOf(pages().length, "page")} (${countOf(pages().filter(({ isPost }) => isPost).length, "post")}) and ${countOf(old.files.size, "other file")} from ${generator.name}`;
  const top = [
    ...verdict,
    "",
    isDry ? `Dry run: ${outcome} would be imported.` : `Imported ${outcome} into ${src}.`,
    ...(generator === plain && !given["as-markdown"]
      ? [
          `A folder of Markdown or a vault needs no import, and then keeps its [[links]]: sitebuilder deploy --docs ${from}`,
        ]
      : []),
    ...adviceOnPlugins(),
  ];
  for (const line of [...top, ...folder.report.lines(false), ""]) say(line);
  if (isDry) return;
  write(
    join(src, REPORT),
    `${[...top, "Paths below are the old site's.", ...folder.report.lines(true)].join("\n")}\n`,
  );
  const flags = pointProjectAt(src, from);
  say(
    `The whole report is in ${join(src, REPORT)}. Next: npm run dev${flags}, and then npm run deploy${flags}`,
  );
}

function folderAt(path: string, hint: string): Folder {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory())
    refuse(`there is no folder at ${path}`, hint);
  return new Folder(path);
}

function builtFolderAt(path: string): Folder {
  const hint =
    "Build the old site with its own generator, and name the output, such as _site, public or site.";
  const built = folderAt(path, hint);
  return built.paths.some((path) => path.endsWith(".html"))
    ? built
    : refuse(`${path} holds no HTML to compare with`, hint);
}

function generatorOf(folder: Folder, from: string): Generator {
  const known = GENERATORS.find(({ recognises }) => recognises(folder));
  // Several others have a `_config.yml` too.
  const other = !known || known === jekyll ? otherGeneratorOf(folder, Boolean(known)) : undefined;
  if (other)
    refuse(
      `${from} is a project of ${other.name}, which import does not convert`,
      `Build it as you do now, and serve that: sitebuilder deploy --dir ${join(from, other.output)}. To take only its Markdown files, as plain Markdown, add --as-markdown.`,
    );
  return known ?? plain;
}

/** Writes the new site into `place`, and checks it. Returns its builder, after a build. */
async function convert(
  old: OldSite,
  folder: Folder,
  built: Folder | undefined,
  place: string,
): Promise<SiteBuilder> {
  const { files } = new NewSite(old, folder);
  removeSample(place);
  for (const [path, content] of files) {
    const bytes = typeof content === "function" ? content() : content;
    if (bytes !== undefined) folder.attempt(path, () => write(join(place, path), bytes));
  }
  const builder = await trialBuild(place, old, folder.report);
  const sources = new Map(old.pages.map(({ to, from }) => [`site/${to}`, from || undefined]));
  const redirects = built
    ? compare(built, builder, ({ filePath }) => sources.get(filePath), folder.report)
    : {};
  if (!Object.keys(redirects).length) return builder;
  addRedirects(place, redirects);
  return trialBuild(place, old, folder.report);
}

function weightOf({ pages, assets }: SiteBuilder): { bytes: number; heavyBytes: number } {
  const sum = (sizes: { length: number }[]): number => sizes.reduce((sum, { length }) => sum + length, 0);
  return {
    bytes: sum(pages.map(({ outputBytes }) => outputBytes)) + sum(assets.map(contentOf)),
    heavyBytes: sum(assets.filter((asset) => !isText(asset)).map(contentOf)),
  };
}

function adviceOnPlugins(): string[] {
  const index = existsSync("index.ts") ? readFileSync("index.ts", "utf8") : "standard(";
  if (index.includes("standard(")) return [];
  const oldLine = index.split("\n").findIndex((line) => /\.use\(new /.test(line)) + 1;
  return [
    `The theme needs the standard plugins. In index.ts${oldLine ? `, from line ${oldLine} on` : ""}, replace each plugin but NgrokPlugin, FolderPlugin and your own with: builder.use(plugins.standard(config.plugins));`,
  ];
}

function write(path: string, content: string | Buffer): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content, { flag: "wx" });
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

// The second half of `npm run prepare`. It puts into build/ what we use of some libraries, with their licences, so that
// users need not install them whole. It runs from build/, where the compiler has just put it.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { buildSync } from "esbuild";
import { PACKAGE, readHtml } from "../lib/internal.ts";
import { ICON_SHAPES, ICONS } from "../plugins/structure/navigation/icons.ts";

const BUILD = join(PACKAGE, "build");

/** Returns the files that went into the bundle. */
function bundleMarkdownTrees(): string[] {
  const { metafile } = buildSync({
    absWorkingDir: PACKAGE,
    entryPoints: ["plugins/shared/markdownTrees.ts"],
    outfile: "build/plugins/shared/markdownTrees.js",
    bundle: true,
    platform: "node",
    format: "esm",
    target: "node20",
    minify: true,
    lineLimit: 200,
    // The one library in it that is CommonJS requires acorn, which we install anyway.
    external: ["acorn"],
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
    metafile: true,
  });
  return Object.keys(metafile.inputs).map((path) => resolve(PACKAGE, path));
}

/** Returns the files that the icons were taken from. */
function extractIcons(): string[] {
  const fileOf = (name: string): string =>
    createRequire(import.meta.url).resolve(`bootstrap-icons/icons/${name}.svg`);
  const shapes = ICONS.map(([name]) => [
    name,
    readHtml(readFileSync(fileOf(name), "utf8"))
      .find("svg")[0]
      ?.innerHtml.trim(),
  ]);
  writeFileSync(ICON_SHAPES, JSON.stringify(Object.fromEntries(shapes)));
  return ICONS.map(([name]) => fileOf(name));
}

function writeLicences(files: string[]): void {
  const folders = files.flatMap((file) => /^.*node_modules[/\\](?:@[^/\\]+[/\\])?[^/\\]+/.exec(file) ?? []);
  const notices = [...new Set(folders)].sort().map((folder) => {
    const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    if (!licence) throw new Error(`${name} has no licence file, so it can't be bundled`);
    return `# ${name} ${version}\n\n${readFileSync(join(folder, licence), "utf8").trim()}\n`;
  });
  writeFileSync(join(BUILD, "THIRD-PARTY-LICENSES.txt"), notices.join("\n"));
}

/** The compiler leaves behind the output of a source file that has moved. It would end up in the tarball. */
function removeStaleOutput(): void {
  for (const path of readdirSync(BUILD, { recursive: true, encoding: "utf8" })) {
    const source = path.replace(/\.(js|d\.ts)$/, ".ts");
    if (source !== path && !existsSync(join(PACKAGE, source))) rmSync(join(BUILD, path));
  }
}

writeLicences([...bundleMarkdownTrees(), ...extractIcons()]);
removeStaleOutput();

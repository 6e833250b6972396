import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { BuildError, SiteBuilder } from "sitebuilder";
import { onTestFinished } from "vitest";

export const PNG = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==",
  "base64",
);

/** Bytes that are not text. */
export const binary = (length) =>
  Buffer.from(Array.from({ length }, (_, index) => (index * 151 + 255) % 256));

export const page = (frontmatter, body = "") => `---\n${frontmatter}\n---\n${body}`;

export function scratch() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "sitebuilder-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Writes files, and deletes those given as null. */
export function write(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    if (content === null) rmSync(join(folder, path), { force: true });
    else writeFileSync(join(folder, path), content);
  }
}

/** A builder on a scratch folder. `said` gathers what it reports. */
export function site(files, plugins = [], options = {}) {
  const root = scratch();
  const src = join(root, "src");
  mkdirSync(src);
  write(src, files);
  const builder = new SiteBuilder({ src, ...options });
  const said = [];
  builder.reporter = { info: (line) => said.push(line), warn: ({ message }) => said.push(message) };
  for (const plugin of plugins) builder.use(plugin);
  const outputs = async (changes = {}) => {
    write(src, changes);
    return Object.fromEntries((await builder.build()).map(({ url, output }) => [url, output]));
  };
  return { root, src, builder, said, outputs };
}

/** Each page's text, by URL. */
export const build = (files, plugins?, options?) => site(files, plugins, options).outputs();

export const render = async (source, plugins?, name = "index.md") =>
  (await build({ [`site/${name}`]: source }, plugins))["/"];

/** The problems that a promise fails with. */
export async function problems(promise) {
  const outcome = await promise.then(
    () => new Error("it did not fail"),
    (error) => error,
  );
  if (!(outcome instanceof BuildError)) throw outcome;
  return outcome.problems;
}

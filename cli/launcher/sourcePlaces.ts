import { SourceMap } from "node:module";
import { join, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { PACKAGE } from "../../lib/load/project.ts";
import { BuildError, isBuildError } from "../../lib/util/problems.ts";
import { entryFor } from "./entry.ts";

/** A place in the bundle that the project runs as. */
const IN_BUNDLE = /[^\s(]*bundle\.mjs:(\d+):(\d+)/;

/** The source file and line of the first place in the bundle that a text names. The source map is made only now, when it is needed. */
export async function sourcePlaceIn(text: string, entry: string | undefined): Promise<string | undefined> {
  const [, line, column] = IN_BUNDLE.exec(text) ?? [];
  if (!line) return undefined;
  // In a variable, so that the bundler does not bundle itself.
  const bundler = pathToFileURL(join(PACKAGE, "build/cli/launcher/bundleProject.js")).href;
  const { outputFiles } = await (
    (await import(bundler)) as typeof import("./bundleProject.ts")
  ).bundleProject(entry, true);
  const found = new SourceMap(JSON.parse(outputFiles[0]?.text ?? "")).findEntry(
    Number(line) - 1,
    Number(column) - 1,
  );
  return "originalSource" in found
    ? `${relative(".", resolve(found.originalSource.replace(/^(\.\.\/)+/, "")))}:${found.originalLine + 1}`
    : undefined;
}

/** The same error, naming source files where it named the bundle. */
export async function withSourcePlaces(error: unknown): Promise<unknown> {
  if (!isBuildError(error) || !IN_BUNDLE.test(error.problems.map(({ hint }) => hint).join())) return error;
  const entry = entryFor(process.argv.slice(2));
  const mended = error.problems.map(async (problem) => {
    const place = await sourcePlaceIn(problem.hint ?? "", entry);
    return place ? { ...problem, hint: problem.hint?.replace(IN_BUNDLE, place) } : problem;
  });
  return new BuildError(await Promise.all(mended));
}

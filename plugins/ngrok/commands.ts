// The command line's one door into the ngrok plugin.
import type { Page, Plugin, Reporter, SiteBuilder } from "../../lib/index.ts";
import { refuse } from "../../lib/index.ts";
import { NgrokPlugin } from "../ngrok.ts";
import { destroy as destroyEndpoints } from "./deploy/destroy.ts";
import { Doctor } from "./deploy/doctor/Doctor.ts";
import { LocalEdge } from "./edge/LocalEdge.ts";
import { Output } from "./Output.ts";
import { readSettings } from "./settings/options.ts";
import { originOf, requireTarget } from "./settings/target.ts";

export { respond } from "./edge/actions.ts";
export { readRequest, sendResponse } from "./edge/http.ts";
export type { EdgeRequest, EdgeResponse } from "./edge/request.ts";
export { isLoopback } from "./settings/target.ts";

/** The builder's ngrok plugin, which is added if it has none. */
function pluginOf(builder: SiteBuilder): NgrokPlugin {
  const plugin = builder.plugins.find((plugin) => plugin instanceof NgrokPlugin) ?? new NgrokPlugin();
  if (!builder.plugins.includes(plugin)) builder.use(plugin);
  return plugin;
}

/** Has each build of `builder` end in `step`. The result gives what the latest one returned. */
function afterEachBuild<Result>(
  builder: SiteBuilder,
  step: (output: Output, pages: Page[]) => Result,
): () => Result | undefined {
  const { options } = pluginOf(builder);
  let output: Output | undefined;
  let result: Result | undefined;
  builder.use({
    name: "NgrokPlugin",
    version: 1,
    prepareOutput(pages) {
      output ??= new Output(readSettings(options, builder.flags));
      result = step(output, pages);
    },
  } as Plugin);
  return () => result;
}

/** Returns a function that gives a local edge for the latest build. */
export function previewer(builder: SiteBuilder): (log: (line: string) => void) => LocalEdge {
  const policy = afterEachBuild(builder, (output, pages) => output.preview(pages, builder));
  return (log) =>
    new LocalEdge(policy() ?? {}, { visitor: { geo: pluginOf(builder).options.sampleGeo }, log });
}

/** Needs no sources, so it works on a site that no longer builds. */
export function destroy(builder: SiteBuilder, confirm: (what: string) => Promise<boolean>): Promise<void> {
  const settings = readSettings(pluginOf(builder).options, builder.flags);
  return destroyEndpoints(settings, requireTarget(settings), builder.reporter, confirm);
}

/** Tries the account's limits. An abort of `signal` ends the trials, and what they made is still removed. */
export async function doctor(
  builder: SiteBuilder,
  spareUrl: string | undefined,
  signal: AbortSignal,
  { info }: Reporter,
): Promise<void> {
  const plugin = pluginOf(builder);
  const settings = readSettings(plugin.options, builder.flags);
  const target = requireTarget(settings);
  const url =
    spareUrl &&
    (originOf(spareUrl) ??
      refuse("--url is not a site's address", "Write it as https://NAME.ngrok.app, with no path."));
  const routes = afterEachBuild(builder, (output, pages) => output.route(pages, builder));
  // The table says so if the site does not build.
  await builder.build().catch(() => {});
  await new Doctor({ settings, target, site: routes(), url, signal, say: (line) => info?.(line) }).run();
}

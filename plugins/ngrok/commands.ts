// The command line's one door into the ngrok plugin.
import type { Page, Plugin, Reporter, SiteBuilder } from "../../lib/internal.ts";
import { NgrokPlugin } from "../ngrok.ts";
import { loginOf } from "../shared/host.ts";
import { describeAccess } from "./accessReport.ts";
import { destroy as destroyEndpoints } from "./deploy/destroy.ts";
import { Doctor } from "./deploy/doctor/Doctor.ts";
import { Output } from "./Output.ts";
import { type Settings, settingsFor } from "./settings/options.ts";
import { requireOrigin, requireTarget } from "./settings/target.ts";
import { checkAccount, settingsForDev, Visitors } from "./Visitors.ts";

export type { BucketObject } from "./answers/heavyFiles.ts";
export { respond } from "./edge/actions.ts";
export { readRequest, sendResponse } from "./edge/http.ts";
export type { EdgeRequest, EdgeResponse } from "./edge/request.ts";
export { TOKEN_NAME } from "./settings/access.ts";
export { OPTION_NAMES } from "./settings/options.ts";
export { isLoopback } from "./settings/target.ts";
export { newToken } from "./settings/tokens.ts";
export { SIGNED_OUT, type Visitors } from "./Visitors.ts";

/** The builder's ngrok plugin, which is added if it has none. */
function pluginOf(builder: SiteBuilder): NgrokPlugin {
  const plugin = builder.plugins.find((plugin) => plugin instanceof NgrokPlugin) ?? new NgrokPlugin();
  if (!builder.plugins.includes(plugin)) builder.use(plugin);
  return plugin;
}

/** Runs `step` at the end of each build. Returns a function that gives its latest result. */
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
      const settings = settingsFor(options, builder);
      output ??= new Output(builder.flags.command === "dev" ? settingsForDev(settings) : settings);
      result = step(output, pages);
    },
  } as Plugin);
  return () => result;
}

/** Returns a function that gives the local edge of the latest build. Throws if the login could not tell `who`. */
export function previewer(builder: SiteBuilder, who?: string): (log: (line: string) => void) => Visitors {
  const settings = (): Settings => settingsFor(pluginOf(builder).options, builder);
  const latest = afterEachBuild(builder, (output, pages) => {
    if (who) checkAccount(settings().access, who);
    return output.preview(pages, builder);
  });
  return (log) => new Visitors(latest()?.policy ?? {}, latest()?.site.objects ?? [], settings(), log);
}

/** Builds the site in memory, and says who may see what, or what one person may. */
export async function access(
  builder: SiteBuilder,
  who: string | undefined,
  showsAll: boolean,
): Promise<string[]> {
  const login = settingsFor(pluginOf(builder).options, builder).access;
  if (who && login && !Object.hasOwn(login.tokens, who)) checkAccount(login, who);
  const routes = afterEachBuild(builder, (output, pages) => output.route(pages, builder));
  await builder.build();
  const site = routes();
  return site ? describeAccess(site, login, who, showsAll) : [];
}

/** Has each build go as far as the policy, for the errors that only show there. */
export function compileInMemory(builder: SiteBuilder): void {
  afterEachBuild(builder, (output, pages) => {
    // The login may come from a flag or a variable that only a deploy gets.
    const lacksLogin = !loginOf(builder) && [...pages, ...builder.assets].some((output) => output.private);
    if (!lacksLogin) output.prepare(pages, builder, undefined);
  });
}

/** Needs no sources, so it works on a site that no longer builds. */
export function destroy(builder: SiteBuilder, confirm: (what: string) => Promise<boolean>): Promise<void> {
  const settings = settingsFor(pluginOf(builder).options, builder);
  return destroyEndpoints(
    settings,
    requireTarget(settings),
    builder.reporter,
    confirm,
    builder.flags.leaveBucket,
  );
}

/** Tries the account's limits. An abort of `signal` ends the trials, and what they made is still removed. */
export async function doctor(
  builder: SiteBuilder,
  spareUrl: string | undefined,
  signal: AbortSignal,
  { info }: Reporter,
): Promise<void> {
  const plugin = pluginOf(builder);
  const settings = settingsFor(plugin.options, builder);
  const target = requireTarget(settings);
  const url = spareUrl && requireOrigin("--url", spareUrl);
  const routes = afterEachBuild(builder, (output, pages) => output.route(pages, builder));
  // The table says so if the site does not build.
  await builder.build().catch(() => {});
  await new Doctor({ settings, target, site: routes(), url, signal, say: (line) => info?.(line) }).run();
}

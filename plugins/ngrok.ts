import { accessRulesOf, type Page, type Plugin, type SiteBuilder, sourcesOf } from "../lib/internal.ts";
import { faultsOf } from "../lib/options.ts";
import { headersByGlob } from "./ngrok/answers/headers.ts";
import type { Output } from "./ngrok/Output.ts";
import { outsidersOf } from "./ngrok/settings/members.ts";
import { type NgrokOptions, pageEdge, type Settings, settingsFor } from "./ngrok/settings/options.ts";
import { reportScope } from "./ngrok/settings/scope.ts";
import { requireTarget, type Target } from "./ngrok/settings/target.ts";
import { LOGIN_PATHS } from "./ngrok/spec/limits.ts";
import { rulesOf } from "./ngrok/spec/Policy.ts";
import { HOST, LOGIN } from "./shared/host.ts";

export type { NgrokOptions };

/** Compiles the site into an ngrok Traffic Policy, and deploys it when it has a key and a URL. */
export class NgrokPlugin implements Plugin {
  readonly version = "1.0.0";
  readonly options: NgrokOptions;
  #settings!: Settings;
  #target: Target | undefined;
  #output: Output | undefined;
  #isIdle = false;
  #hasNoScope = false;

  constructor(options: NgrokOptions = {}) {
    this.options = options;
  }

  initialize(builder: SiteBuilder): void {
    const { command } = builder.flags;
    this.#settings = settingsFor(this.options, builder);
    // A site may be built for another host because it is too large for a policy.
    this.#isIdle = command === "build" && builder.flags.platform !== undefined;
    const deploys =
      command !== "dev" &&
      command !== "access" &&
      command !== "check" &&
      !this.#isIdle &&
      (command === "deploy" ||
        builder.flags.previewOf ||
        this.#settings.apiKey ||
        this.#settings.endpoint.url);
    this.#target = deploys ? requireTarget(this.#settings) : undefined;
    const { access } = this.#settings;
    this.#hasNoScope = Boolean(access && !access.scope);
    builder.useAccess({
      groups: Object.keys(access?.groups ?? {}),
      paths: access?.paths ?? {},
      public: access?.public,
      coversAll: access?.scope === "site",
      // A folder of Markdown has no reason to name a login, other than to hide something.
      coversUnmarked: this.#hasNoScope && Boolean(sourcesOf(builder).top.dialect),
    });
    builder.addFrontmatterRule("edge", (value) =>
      value !== undefined ? faultsOf(pageEdge.safeParse(value).error?.issues ?? []).join("; ") : undefined,
    );
  }

  /** Tells the other plugins of the login, in time for a `beforeBuild` that runs before this plugin's own. */
  onAssetsLoaded(_assets: unknown, builder: SiteBuilder): void {
    const { access } = this.#settings;
    const signOutUrl = access?.oauth || access?.oidc ? `${LOGIN_PATHS}logout` : undefined;
    const { coversAll, publicGlobs, groups } = accessRulesOf(builder);
    const people = access && { hasAccounts: !access.jwt, groups, outsiders: outsidersOf(access) };
    LOGIN.provide(builder, () => people && { coversAll, public: publicGlobs, signOutUrl, ...people });
  }

  /** Tells the other plugins of the headers. A site that does not state its address has the one it is deployed to. */
  async beforeBuild(builder: SiteBuilder): Promise<void> {
    const { data } = builder;
    const settings = this.#settings;
    const { access, ips, countries, rateLimit, proxy, rules } = settings;
    const inUse = {
      ips: ips.allow ?? ips.deny?.length,
      countries: countries.allow ?? countries.deny?.length,
      rateLimit,
      proxy: Object.keys(proxy).length,
      rules: rulesOf(rules).length,
    };
    if (access) (await import("./ngrok/answers/denied.ts")).addDeniedPage(builder, access);
    HOST.provide(builder, () => ({
      ownPaths: [LOGIN_PATHS],
      headersAt: headersByGlob(settings),
      ownSettings: Object.entries(inUse).flatMap(([name, isUsed]) => (isUsed ? name : [])),
    }));
    if (!this.#target) return;
    data.site ??= {};
    if (typeof data.site === "object") (data.site as { url?: string }).url ??= this.#target.url;
  }

  async prepareOutput(pages: Page[], builder: SiteBuilder): Promise<(() => Promise<void>) | undefined> {
    if (this.#hasNoScope) reportScope(this.#settings, pages, builder);
    if (this.#isIdle || !builder.writes) return undefined;
    this.#output ??= new (await import("./ngrok/Output.ts")).Output(this.#settings);
    return this.#output.prepare(pages, builder, this.#target);
  }
}

import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type Asset, accessRulesOf, countOf, type Page, type SiteBuilder } from "../../lib/internal.ts";
import { HEADERS_URL } from "../output/routes/hostFiles.ts";
import { writePrivateFile } from "../shared/disk.ts";
import { partOf, refuseIfForeign, refuseIfPublished } from "../shared/secretFiles.ts";
import { recordOf } from "./answers/AccessRecord.ts";
import { withAnnexes } from "./answers/annexes.ts";
import { deniedAnswer } from "./answers/denied.ts";
import type { Routes } from "./answers/Route.ts";
import { Router } from "./answers/Router.ts";
import { servedBy } from "./answers/served.ts";
import { checkTokensFor } from "./deploy/readers.ts";
import {
  compilePlan,
  compilePolicy,
  frameFor,
  type Plan,
  type Shape,
  TooManyRules,
} from "./policy/compile.ts";
import { frameRules } from "./policy/frame.ts";
import { ALLOW_LIST } from "./policy/login.ts";
import { endsLikeOurs } from "./policy/text.ts";
import { checkAccessKeys } from "./settings/checkAccess.ts";
import { checkRules } from "./settings/checkRules.ts";
import type { Settings } from "./settings/options.ts";
import { HOW_TO_DEPLOY, type Target } from "./settings/target.ts";
import type { Layout, Policy } from "./spec/Policy.ts";
import { describePlan, describeRoutes } from "./summary.ts";
import { checkWeight, describeSourceMaps } from "./weight.ts";

/** Takes a built site to a policy, and the policy to its file and to ngrok. */
export class Output {
  readonly #settings: Settings;
  readonly #router: Router;
  readonly #layout: Layout;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#router = new Router(settings);
    this.#layout = settings.layout === "packed" ? "packed" : "rules";
  }

  /** The policy for `dev`: unsharded, which answers the same. */
  preview(pages: Page[], builder: SiteBuilder): { policy: Policy; site: Routes } {
    const site = this.route(pages, builder);
    const frame = frameFor(site, this.#settings, this.#layout);
    // Under another name it stays a rule of its own, which the local edge can skip while nobody is signed in.
    for (const { rule } of frame) if (rule.name === ALLOW_LIST) rule.name = "Readers";
    const { policy, warnings } = compilePolicy(site, this.#settings, this.#layout, frame);
    for (const warning of warnings) builder.warn(warning);
    return { policy, site };
  }

  /** Compiles, which may fail, and returns the step that writes and deploys. */
  prepare(pages: Page[], builder: SiteBuilder, target: Target | undefined): () => Promise<void> {
    const settings = this.#settings;
    const { policyFile } = settings;
    refuseIfPublished(policyFile, "the policy", builder);
    refuseIfForeign(policyFile, "the policy", () => endsLikeOurs(partOf(policyFile, -20_000, 20_000)));
    const site = this.route(pages, builder);
    if (target) site.checkTokens = checkTokensFor(site, settings, target);
    checkWeight(site, pages, builder, settings, Boolean(target));
    const compile = (shape: Shape): Plan =>
      this.#compile(site, shape, target?.siteId ?? "local", pages, builder);
    const first = compile({ layout: this.#layout });
    const { reporter, flags } = builder;
    const say = (line: string): void => reporter.info?.(line);
    // A deploy has enough to say without the policy's make-up.
    const detail = target && !flags.dryRun && reporter.detail ? reporter.detail.bind(reporter) : say;

    return async () => {
      let latest = first;
      let bytes = 0;
      const plan = (shape: Shape): Plan => {
        const isFirst = shape.layout === first.layout && !shape.shardBytes && !shape.without304;
        latest = isFirst ? first : compile(shape);
        bytes = writePlan(latest, policyFile);
        return latest;
      };
      const describe = (): void => {
        for (const line of describeRoutes(site)) detail(line);
        for (const line of settings.prebuilt ? describeSourceMaps(site) : []) say(line);
        const [total = "", kinds = "", metered] = describePlan(latest, bytes, site, policyFile);
        say(total);
        detail(kinds);
        if (metered) say(metered);
        for (const warning of latest.warnings) builder.warn(warning);
      };
      if (target) {
        const { Deployment } = await import("./deploy/Deployment.ts");
        await new Deployment({ builder, settings, target, site, plan, describe }).run();
      } else {
        plan({ layout: first.layout });
        describe();
        if (site.objects?.length)
          say(
            `The policy links to ${countOf(site.objects.length, "file")} in the bucket, which only a deploy uploads.`,
          );
        say(`Not deployed. ${HOW_TO_DEPLOY}`);
      }
    };
  }

  route(pages: Page[], builder: SiteBuilder): Routes {
    const { access } = this.#settings;
    // Where no scope is stated, it may depend on this build's pages.
    if (access) access.scope = accessRulesOf(builder).coversAll ? "site" : "private";
    const site = {
      ...this.#routesOf(pages, builder.assets, builder),
      denied: access && deniedAnswer(builder, access),
    };
    for (const warning of this.#router.warnings) builder.warn(warning);
    checkRules(
      this.#settings,
      pages,
      frameRules(site, this.#settings).map(({ rule }) => rule),
      builder,
    );
    checkAccessKeys(this.#settings, pages, builder);
    // Where some URLs are open, an unmarked page can move to one of them too.
    const hidden = (access ? servedBy(builder, this.#settings) : []).filter(
      ({ output }) => output?.private || (access?.public.length && !output?.audience.isPublic),
    );
    const privateSources = hidden.flatMap(({ source }) => source?.() ?? []);
    return { ...site, privateSources, record: recordOf(site.routes, this.#settings) };
  }

  #routesOf(pages: Page[], assets: Asset[], builder: SiteBuilder): Routes {
    const site = this.#router.route(pages, assets, builder.basePath);
    return { ...site, routes: withAnnexes(site.routes, builder, this.#settings.access) };
  }

  /** A project's `_headers` may be meant for another host, so it is left out where it takes too many rules. */
  #compile(site: Routes, shape: Shape, siteId: string, pages: Page[], builder: SiteBuilder): Plan {
    try {
      return compilePlan(site, this.#settings, shape, siteId);
    } catch (error) {
      const file = builder.assets.find(({ url }) => url === HEADERS_URL);
      if (!(error instanceof TooManyRules) || !file || this.#settings.prebuilt) throw error;
      const without = this.#routesOf(
        pages,
        builder.assets.filter((asset) => asset !== file),
        builder,
      );
      const plan = compilePlan({ ...site, ...without }, this.#settings, shape, siteId);
      plan.warnings.push({
        file: file.filePath,
        message:
          "these headers are left out of the policy, which has no rule left for so many different ones",
        hint: "Use fewer header names. On a paid plan, raise plugins.ngrok.maxRules.",
      });
      return plan;
    }
  }
}

/** Shards go in a folder beside the policy file. Returns that file's size. */
function writePlan({ pieces, shards }: Plan, file: string): number {
  const folder = `${file.replace(/\.\w+$/, "")}.shards`;
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    if (/^sb-.*\.internal\.yml$/.test(name)) rmSync(join(folder, name));
  }
  for (const shard of shards) writePrivateFile(join(folder, `${new URL(shard.url).host}.yml`), shard.text);
  return writePrivateFile(file, pieces());
}

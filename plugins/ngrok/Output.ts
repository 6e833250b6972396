import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Page, SiteBuilder } from "../../lib/index.ts";
import { writePrivateFile } from "../support/files.ts";
import { compilePlan, compilePolicy, type Plan, type Shape } from "./policy/compile.ts";
import { frameRules } from "./policy/frame.ts";
import type { Routes } from "./routes/Route.ts";
import { Router } from "./routes/Router.ts";
import { checkRules } from "./settings/checkRules.ts";
import type { Settings } from "./settings/options.ts";
import { HOW_TO_DEPLOY, type Target } from "./settings/target.ts";
import type { Layout, Policy } from "./spec/Policy.ts";
import { describePlan, describeRoutes } from "./summary.ts";
import { checkWeight } from "./weight.ts";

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
  preview(pages: Page[], builder: SiteBuilder): Policy {
    return compilePolicy(this.route(pages, builder), this.#settings, this.#layout).policy;
  }

  /** Compiles, which may fail, and returns the step that writes and deploys. */
  prepare(pages: Page[], builder: SiteBuilder, target: Target | undefined): () => Promise<void> {
    const settings = this.#settings;
    const site = this.route(pages, builder);
    checkWeight(site, pages, builder, settings);
    const compile = (shape: Shape): Plan => compilePlan(site, settings, shape, target?.siteId ?? "local");
    const first = compile({ layout: this.#layout });
    const say = (line: string): void => builder.reporter.info?.(line);

    return async () => {
      for (const line of describeRoutes(site)) say(line);
      const plan = (shape: Shape): Plan => {
        const chosen = shape.layout === first.layout && !shape.shardBytes ? first : compile(shape);
        const bytes = writePlan(chosen, settings.policyFile);
        for (const line of describePlan(chosen, bytes, site, settings.policyFile)) say(line);
        return chosen;
      };
      if (target) {
        const { Deployment } = await import("./deploy/Deployment.ts");
        await new Deployment({ builder, settings, target, site, plan }).run();
      } else {
        plan({ layout: first.layout });
        say(`Not deployed. ${HOW_TO_DEPLOY}`);
      }
    };
  }

  route(pages: Page[], builder: SiteBuilder): Routes {
    const site = this.#router.route(pages, builder.assets, builder.basePath);
    checkRules(
      this.#settings,
      pages,
      frameRules(site, this.#settings).map(({ rule }) => rule),
      builder,
    );
    return site;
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

import * as z from "zod";
import { BuildError, type Page, type Plugin, type SiteBuilder } from "../lib/index.ts";
import { strict } from "../lib/schema.ts";
import type { LinkChecker } from "./links/LinkChecker.ts";
import { LOGIN_PATHS } from "./ngrok/spec/limits.ts";
import { Configurable, sitePath } from "./support/settings.ts";

const schema = strict({
  /** Whether a broken link is a warning, the default, or stops the build. */
  broken: z.enum(["warn", "error"]).default("warn"),
  /** Path prefixes that something else serves, such as a proxied `/api/`. */
  ignore: z.array(sitePath).default([]),
});
export type LinkCheckOptions = z.input<typeof schema>;

/** Reports internal links, anchors and images that lead nowhere, before anything is written or deployed. */
export class LinkCheckPlugin extends Configurable<typeof schema> implements Plugin {
  readonly version = "1.0.0";
  #checker: LinkChecker | undefined;

  constructor(options: LinkCheckOptions = {}) {
    super("linkCheck", schema, options);
  }

  async checkSite(pages: Page[], builder: SiteBuilder): Promise<void> {
    this.#checker ??= new (await import("./links/LinkChecker.ts")).LinkChecker();
    const problems = this.#checker.check(pages, builder.assets, [LOGIN_PATHS, ...this.settings.ignore]);
    if (this.settings.broken === "error" && problems.length) throw new BuildError(problems);
    for (const problem of problems) builder.warn(problem);
  }
}

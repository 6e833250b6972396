import * as z from "zod";
import { BuildError, type Page, type Plugin, type SiteBuilder } from "../../../lib/internal.ts";
import { sitePath, strict } from "../../../lib/options.ts";
import { HOST } from "../../shared/host.ts";
import { withOptions } from "../../shared/withOptions.ts";
import { LinkChecker } from "./LinkChecker.ts";

const schema = strict({
  /** Whether a broken link is a warning, the default, or stops the build. */
  broken: z.enum(["warn", "error"]).default("warn"),
  /** Path prefixes that something else serves, such as a proxied `/api/`. */
  ignore: z.array(sitePath).default([]),
});
export type LinkCheckOptions = z.input<typeof schema>;

/** Reports internal links, anchors and images that lead nowhere, and ids used twice, before anything is written or deployed. */
export class LinkCheckPlugin extends withOptions("linkCheck", schema) implements Plugin {
  #checker!: LinkChecker;

  protected override setUp(builder: SiteBuilder): void {
    this.#checker = new LinkChecker(builder);
  }

  // Not sooner, since any `afterBuild` may add what a link leads to.
  prepareOutput(pages: Page[], builder: SiteBuilder): undefined {
    const { broken, repeated } = this.#checker.check(pages, [
      ...(HOST.of(builder)?.ownPaths ?? []),
      ...this.settings.ignore,
    ]);
    if (this.settings.broken === "error" && broken.length) throw new BuildError(broken);
    for (const problem of [...broken, ...repeated]) builder.warn(problem);
  }
}

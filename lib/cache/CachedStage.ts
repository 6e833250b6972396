import type { Hook, Hooks } from "../hooks.ts";
import type { Page } from "../Page.ts";
import type { Problem } from "../problems.ts";
import type { BodyQueue } from "../render/BodyQueue.ts";
import type { Handover, Rendered } from "../render/TemplateRun.ts";
import { TemplateScope } from "../render/TemplateScope.ts";
import type { Site } from "../site/Site.ts";
import { flatten } from "../values.ts";
import { UNPREDICTABLE } from "./fingerprint.ts";
import type { Entry, RenderCache } from "./RenderCache.ts";
import { SiteSnapshot } from "./SiteSnapshot.ts";

export interface StageKind {
  name: string;
  before: Hook;
  after: Hook;
  source: "content" | "output";
  render(scope: TemplateScope, handover: Handover | undefined): Rendered;
}

export interface StageContext {
  site: Site;
  hooks: Hooks;
  cache: RenderCache;
  bodies: BodyQueue;
  ids: Map<Page, string>;
  pagesById: Map<string, Page>;
  /** The pages whose templates or Markdown ran. */
  rendered: Set<Page>;
  /** Counts how often plugins have asked the builder for the site's data, pages or assets, or have warned. */
  siteReads(): number;
  warn(problem: Problem): void;
  /** Runs `work`, and adds to `warnings` those that plugins give meanwhile. */
  noteWarnings<T>(warnings: Problem[], work: () => T): T;
}

/** Takes pages through one stage, body or layouts, with its hooks, rendering only those whose inputs changed. */
export class CachedStage {
  readonly #kind: StageKind;
  readonly #context: StageContext;
  readonly #snapshot: SiteSnapshot;
  readonly #hooked: boolean;
  readonly #hooksVolatile: boolean;

  constructor(kind: StageKind, context: StageContext) {
    const { hooks, site } = context;
    this.#kind = kind;
    this.#context = context;
    this.#hooked = hooks.has(kind.before) || hooks.has(kind.after);
    this.#hooksVolatile = UNPREDICTABLE.test(hooks.sourceOf(kind.before) + hooks.sourceOf(kind.after));
    this.#snapshot = new SiteSnapshot(site, this.#hooked || hooks.has("afterBuildPage"));
  }

  /** Leaves the result in `page.output`. */
  async run(page: Page, handover?: Handover): Promise<Handover | undefined> {
    const { before, after, source, name } = this.#kind;
    const { hooks, cache, ids, siteReads, warn } = this.#context;
    const id = `${name} ${ids.get(page)}`;
    const [text, signature, readsBefore] = [page[source], this.#signature(page, handover), siteReads()];
    const untouched = (expected: string, actual: string): boolean =>
      expected === actual && signature === this.#signature(page, handover);

    const known = cache.find(id, text, signature);
    const isFresh = known && (this.#isFresh(known) ?? (await this.#isFreshWithBodies(page, known)));
    const callHooks = this.#hooked && !(isFresh && known.hooksIdle);
    let [entry, idle, current] = [isFresh ? known : undefined, !this.#hooksVolatile, signature];
    if (callHooks && hooks.has(before)) {
      await hooks.run(before, page);
      current = this.#signature(page, handover);
      if (text !== page[source] || current !== signature) {
        idle = false;
        entry = cache.find(id, page[source], current);
        if (entry && !(await this.#isFreshWithBodies(page, entry))) entry = undefined;
      }
    }
    entry ??= await this.#render(page, id, current, handover);
    page.output = entry.text;
    for (const warning of entry.warnings) warn(warning);
    if (callHooks) {
      entry.hooksIdle = false;
      await hooks.run(after, page);
      entry.hooksIdle = idle && untouched(entry.text, page.output) && siteReads() === readsBefore;
    }
    return entry.handover;
  }

  #signature(page: Page, handover: Handover | undefined): string {
    const { filePath, url, aliases, frontmatter, contentLine, data, language } = page;
    const own = [filePath, url, aliases, frontmatter, contentLine, data, language, handover];
    // A hook may also leave a property of its own on the page, for a later hook to find.
    return flatten(this.#snapshot.fingerprint(this.#hooked ? [own, Object.keys(page).length] : own));
  }

  /** Reads are checked in their order, so none is looked at that a fresh render would not make. Nothing at a body that is not ready. */
  #isFresh({ reads }: Entry): boolean | undefined {
    const { bodies, pagesById } = this.#context;
    for (const read of reads) {
      const other = read[2] && pagesById.get(read[0]);
      if (other && bodies.textOf(other) === undefined) return undefined;
      if (read[1] !== (read[2] ? other && bodies.digestOf(other) : this.#snapshot.read(read[0])[1]))
        return false;
    }
    return true;
  }

  async #isFreshWithBodies(page: Page, entry: Entry): Promise<boolean> {
    const { bodies, pagesById } = this.#context;
    for (const read of entry.reads) {
      const other = read[2] && pagesById.get(read[0]);
      if (other) await bodies.renderFor(page, other);
      if (!this.#isFresh({ ...entry, reads: [read] })) return false;
    }
    return true;
  }

  async #render(page: Page, id: string, signature: string, handover: Handover | undefined): Promise<Entry> {
    const { bodies, cache, ids, rendered } = this.#context;
    const scope = new TemplateScope(page, this.#snapshot, bodies.textOf);
    let outcome: { result: Rendered } | { error: unknown };
    try {
      outcome = {
        result: this.#context.noteWarnings(scope.warnings, () => this.#kind.render(scope, handover)),
      };
    } catch (error) {
      outcome = { error };
    }

    // A body that was not ready read as empty, so this attempt counts for nothing.
    const missing = [...scope.reads].filter(
      (read) => typeof read !== "string" && bodies.textOf(read) === undefined,
    );
    for (const other of missing) await bodies.renderFor(page, other as Page);
    if (missing.length) return this.#render(page, id, signature, handover);
    if ("error" in outcome) throw outcome.error;

    const reads: Entry["reads"] = [...scope.reads].map((read) =>
      typeof read === "string"
        ? this.#snapshot.read(read)
        : [ids.get(read) ?? "", bodies.digestOf(read), true],
    );
    const { text, handover: left } = outcome.result;
    const source = page[this.#kind.source];
    const entry = {
      text,
      handover: left,
      source,
      signature,
      reads,
      warnings: scope.warnings,
      hooksIdle: false,
    };
    if (!scope.volatile) cache.set(id, entry);
    rendered.add(page);
    return entry;
  }
}

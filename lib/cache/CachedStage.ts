import type { Hook, Hooks } from "../hooks.ts";
import type { Page } from "../Page.ts";
import type { Problem } from "../problems.ts";
import type { BodyQueue } from "../render/BodyQueue.ts";
import type { Handover, Rendered } from "../render/TemplateRun.ts";
import { TemplateScope } from "../render/TemplateScope.ts";
import type { Site } from "../site/Site.ts";
import { Text } from "../Text.ts";
import { UNPREDICTABLE } from "./fingerprint.ts";
import type { Entry, Read, RenderCache, Stages } from "./RenderCache.ts";
import { SiteSnapshot } from "./SiteSnapshot.ts";

export interface StageKind {
  name: keyof Stages;
  before: Hook;
  after: Hook;
  sourceOf(page: Page): Text;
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
  readonly #entries: Map<string, Entry>;
  /** Pages of one kind read the same things, so they share one list of reads, which is checked once. */
  readonly #freshReads = new Set<Read[]>();
  #lastReads: Read[] = [];

  constructor(kind: StageKind, context: StageContext) {
    const { hooks, site } = context;
    this.#kind = kind;
    this.#context = context;
    this.#entries = context.cache.stages[kind.name];
    this.#hooked = hooks.has(kind.before) || hooks.has(kind.after);
    this.#hooksVolatile = UNPREDICTABLE.test(hooks.sourceOf(kind.before) + hooks.sourceOf(kind.after));
    this.#snapshot = new SiteSnapshot(site, this.#hooked || hooks.has("afterBuildPage"));
  }

  /** Leaves the result in `page.output`. It makes a promise only if it has to wait for a hook or a body. */
  run(page: Page, handover?: Handover): Entry | Promise<Entry> {
    const [source, signature] = [this.#kind.sourceOf(page), this.#signature(page, handover)];
    const known = this.#find(page, source, signature);
    if (known && (known.hooksIdle || !this.#hooked) && this.#isFresh(known.reads))
      return this.#use(page, known);
    return this.#runWithHooks(page, handover, source, signature, known);
  }

  async #runWithHooks(
    page: Page,
    handover: Handover | undefined,
    source: Text,
    signature: string,
    known: Entry | undefined,
  ): Promise<Entry> {
    const { before, after, sourceOf } = this.#kind;
    const { hooks, siteReads } = this.#context;
    const readsBefore = siteReads();
    let entry = known && (await this.#isFreshWithBodies(page, known)) ? known : undefined;
    if (entry?.hooksIdle) return this.#use(page, entry);

    let [idle, current] = [!this.#hooksVolatile, signature];
    if (hooks.has(before)) {
      await hooks.run(before, page);
      current = this.#signature(page, handover);
      if (current !== signature || !source.equals(sourceOf(page))) {
        idle = false;
        entry = this.#find(page, sourceOf(page), current);
        if (entry && !(await this.#isFreshWithBodies(page, entry))) entry = undefined;
      }
    }
    entry = this.#use(page, entry ?? (await this.#render(page, current, handover)));
    if (this.#hooked) {
      entry.hooksIdle = false;
      await hooks.run(after, page);
      const untouched = entry.text.equals(page.outputText) && signature === this.#signature(page, handover);
      entry.hooksIdle = idle && untouched && siteReads() === readsBefore;
    }
    return entry;
  }

  #use(page: Page, entry: Entry): Entry {
    page.outputText = entry.text;
    for (const warning of entry.warnings) this.#context.warn(warning);
    return entry;
  }

  /** The page's entry, if it was made from the same page. Its reads are still to be checked. */
  #find(page: Page, source: Text, signature: string): Entry | undefined {
    const entry = this.#entries.get(this.#context.ids.get(page) ?? "");
    if (entry?.signature !== signature) return undefined;
    if (typeof entry.source === "string" ? entry.source !== source.digest : !entry.source.equals(source))
      return undefined;
    if (typeof entry.source === "string") entry.source = source;
    return entry;
  }

  #signature(page: Page, handover: Handover | undefined): string {
    const { filePath, url, aliases, frontmatter, contentLine, data, language } = page;
    const own = [filePath, url, aliases, frontmatter, contentLine, data, language, handover];
    // A hook may also leave a property of its own on the page, for a later hook to find.
    return this.#snapshot.fingerprint(this.#hooked ? [own, Object.keys(page).length] : own);
  }

  /** Reads are checked in their order, so none is looked at that a fresh render would not make. A body must be ready. */
  #isFresh(reads: Read[]): boolean {
    if (this.#freshReads.has(reads)) return true;
    const isFresh = reads.every((read) => this.#versionNow(read) === read[1]);
    if (isFresh) this.#freshReads.add(reads);
    return isFresh;
  }

  async #isFreshWithBodies(page: Page, { reads }: Entry): Promise<boolean> {
    const { bodies, pagesById } = this.#context;
    for (const read of reads) {
      const other = read[2] && pagesById.get(read[0]);
      if (other && !bodies.textOf(other)) await bodies.renderFor(page, other);
      if (this.#versionNow(read) !== read[1]) return false;
    }
    return true;
  }

  #versionNow([key, , isBody]: Read): string | undefined {
    if (!isBody) return this.#snapshot.read(key)[1];
    const other = this.#context.pagesById.get(key);
    return other && this.#context.bodies.textOf(other)?.digest;
  }

  async #render(page: Page, signature: string, handover: Handover | undefined): Promise<Entry> {
    const { bodies, ids, rendered } = this.#context;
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
    if (missing.length) return this.#render(page, signature, handover);
    if ("error" in outcome) throw outcome.error;

    const reads = [...scope.reads].map(
      (read): Read =>
        typeof read === "string"
          ? this.#snapshot.read(read)
          : [ids.get(read) ?? "", bodies.textOf(read)?.digest ?? "", true],
    );
    const last = this.#lastReads;
    if (reads.length !== last.length || reads.some((read, index) => read !== last[index]))
      this.#lastReads = reads;
    const entry = {
      source: this.#kind.sourceOf(page),
      signature,
      reads: this.#lastReads,
      text: new Text(outcome.result.text),
      handover: outcome.result.handover,
      warnings: scope.warnings,
      hooksIdle: false,
    };
    if (!scope.volatile) this.#entries.set(ids.get(page) ?? "", entry);
    rendered.add(page);
    return entry;
  }
}

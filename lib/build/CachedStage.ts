import type { Entry } from "../cache/Entry.ts";
import { Text } from "../html/Text.ts";
import { type Page, setText, textOf } from "../model/Page.ts";
import { type Read, SiteSnapshot } from "../render/SiteSnapshot.ts";
import type { LayoutInput, Rendered } from "../render/TemplateRun.ts";
import { TemplateScope } from "../render/TemplateScope.ts";
import type { BodyQueue } from "./BodyQueue.ts";
import type { Build } from "./Build.ts";
import type { Hook } from "./Hooks.ts";

interface StageKind {
  before: Hook;
  after: Hook;
  sourceOf(page: Page): Text;
  render(scope: TemplateScope, layoutInput: LayoutInput | undefined): Rendered;
}

interface StageContext extends Build {
  bodies: BodyQueue;
  ids: Map<Page, string>;
  pagesById: Map<string, Page>;
}

/** Takes pages through one stage, body or layouts, with its hooks, rendering only those whose inputs changed. */
export class CachedStage {
  readonly #kind: StageKind;
  readonly #context: StageContext;
  readonly #snapshot: SiteSnapshot;
  readonly #hooked: boolean;
  readonly #entries: Map<string, Entry>;
  /** Pages with one layout read the same things, so they share one list of reads, and it is checked once. */
  readonly #freshReads = new Set<Read[]>();
  #lastReads: Read[] = [];

  constructor(context: StageContext, entries: Map<string, Entry>, kind: StageKind) {
    const { hooks, site } = context;
    this.#kind = kind;
    this.#context = context;
    this.#entries = entries;
    this.#hooked = hooks.has(kind.before) || hooks.has(kind.after);
    this.#snapshot = new SiteSnapshot(site, this.#hooked || hooks.has("afterBuildPage"));
  }

  /** Leaves the result in `page.output`. It makes a promise only if it has to wait for a hook or a body. */
  run(page: Page, layoutInput?: LayoutInput): Entry | Promise<Entry> {
    const source = this.#kind.sourceOf(page);
    const signature = this.#signature(page, layoutInput);
    const known = this.#find(page, source, signature);
    if (known && (known.skipsHooks || !this.#hooked) && this.#isFresh(known.reads))
      return this.#use(page, known);
    return this.#runWithHooks(page, layoutInput, source, signature, known);
  }

  async #runWithHooks(
    page: Page,
    layoutInput: LayoutInput | undefined,
    source: Text,
    signature: string,
    known: Entry | undefined,
  ): Promise<Entry> {
    const { before, after, sourceOf } = this.#kind;
    const { hooks } = this.#context;
    const usesBefore = hooks.builderUses;
    let entry = known && (await this.#isFreshWithBodies(page, known)) ? known : undefined;
    if (entry?.skipsHooks) return this.#use(page, entry);

    let isSkippable = hooks.arePure(before) && hooks.arePure(after);
    let current = signature;
    if (hooks.has(before)) {
      await hooks.run(before, page);
      current = this.#signature(page, layoutInput);
      if (current !== signature || !source.equals(sourceOf(page))) {
        isSkippable = false;
        entry = this.#find(page, sourceOf(page), current);
        if (entry && !(await this.#isFreshWithBodies(page, entry))) entry = undefined;
      }
    }
    entry = this.#use(page, entry ?? (await this.#render(page, current, layoutInput)));
    if (this.#hooked) {
      entry.skipsHooks = false;
      await hooks.run(after, page);
      const untouched = entry.text.equals(textOf(page)) && signature === this.#signature(page, layoutInput);
      entry.skipsHooks = isSkippable && untouched && hooks.builderUses === usesBefore;
    }
    return entry;
  }

  #use(page: Page, entry: Entry): Entry {
    setText(page, entry.text);
    for (const warning of entry.warnings) this.#context.warnings.add(warning);
    return entry;
  }

  /** The page's entry, if its source and signature are the same. What its templates read may still have changed. */
  #find(page: Page, source: Text, signature: string): Entry | undefined {
    const entry = this.#entries.get(this.#context.ids.get(page) ?? "");
    if (entry?.signature !== signature) return undefined;
    if (typeof entry.source === "string" ? entry.source !== source.digest : !entry.source.equals(source))
      return undefined;
    if (typeof entry.source === "string") entry.source = source;
    return entry;
  }

  #signature(page: Page, layoutInput: LayoutInput | undefined): string {
    const { filePath, url, aliases, frontmatter, contentLine, data, language, isFallback, original } = page;
    const own = [
      filePath,
      url,
      aliases,
      frontmatter,
      contentLine,
      data,
      language,
      isFallback,
      original,
      page.audience.key,
      layoutInput,
    ];
    // A hook may also leave a property of its own on the page, for a later hook to find.
    return this.#snapshot.fingerprint(this.#hooked ? [own, Object.keys(page).length] : own);
  }

  /** Checks reads in the order they were made, and stops at the first change. A body that is not rendered yet counts as changed. */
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

  async #render(page: Page, signature: string, layoutInput: LayoutInput | undefined): Promise<Entry> {
    const { bodies, ids, rendered, warnings } = this.#context;
    const scope = new TemplateScope(page, this.#snapshot, bodies.textOf);
    let outcome: { result: Rendered } | { error: unknown };
    try {
      outcome = { result: warnings.note(scope.warnings, () => this.#kind.render(scope, layoutInput)) };
    } catch (error) {
      outcome = { error };
    }

    // The body of a page that is not rendered yet reads as empty. So render those pages, and then this one again.
    const missing = [...scope.reads].filter(
      (read) => typeof read !== "string" && bodies.textOf(read) === undefined,
    );
    for (const other of missing) await bodies.renderFor(page, other as Page);
    if (missing.length) return this.#render(page, signature, layoutInput);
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
      layoutInput: outcome.result.layoutInput,
      warnings: scope.warnings,
      skipsHooks: false,
    };
    if (!scope.volatile) this.#entries.set(ids.get(page) ?? "", entry);
    rendered.add(page);
    return entry;
  }
}

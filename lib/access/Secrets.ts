// The phrases of a site's hidden pages, each with those who may see it.
import { isUtf8 } from "node:buffer";
import { gunzipSync } from "node:zlib";
import type { Document } from "../load/document.ts";
import type { Source } from "../load/Loader.ts";
import { Audience } from "../model/Audience.ts";
import { contentOf } from "../model/assets.ts";
import type { Asset, NewAsset, Page } from "../model/Page.ts";
import { stringsIn } from "../model/references.ts";
import type { Sources } from "../sources/Sources.ts";
import { isHtmlUrl } from "../util/urls.ts";
import { asBuffer, groupBy } from "../util/values.ts";
import { PhraseFinder, unescaped } from "./PhraseFinder.ts";
import { type Phrase, phrasesOf, phrasesOfHtml } from "./phrases.ts";
import type { SiteContents } from "./SiteContents.ts";

export interface SiteSources {
  site: SiteContents;
  /** The pages of the source files, including any that a plugin took out. */
  loaded: Page[];
  all: Source[];
  sources: Sources;
}

/** A phrase of a hidden page. */
export interface Secret extends Phrase {
  /** The pages that have it. */
  holders: { filePath: string; audience: Audience }[];
  /** All who may see a source that has it. */
  readers: Audience;
}

type Written = [text: string, readers: Audience];

/** No search index is larger. */
const LONGEST_TEXT = 2 ** 26;
/** In a built folder, a paragraph that is on more pages than this belongs to the layout, as "Was this page helpful?" does. */
const LAYOUT_PAGES = 3;

export class Secrets {
  /** True if the pages were built by another tool, so that their sources are not known. */
  readonly isPrebuilt: boolean;
  /** The audiences that the phrases have in the pages that they were taken from. */
  readonly audiences: Audience[];
  readonly #finder = new PhraseFinder<Secret>();
  readonly #all = new Set<Secret>();
  readonly #readers: Map<string, Audience>;
  /** The texts that `isShownTo` has not searched yet: each page's own source, and all that authors wrote. */
  readonly #unreadPages: Map<string, Document>;
  readonly #unread: Iterator<Written>;

  /** Undefined if each of the `served` audiences may see every page. */
  static of(given: SiteSources, served: Audience[]): Secrets | undefined {
    const { site, sources } = given;
    const isHidden = (audience: Audience): boolean => served.some((other) => !other.isWithin(audience));
    const readers = readersOfSources(given);
    const built = site.assets.filter(
      ({ url, filePath }) => isHtmlUrl(url) && sources.of(filePath).isPrebuilt,
    );
    const hidesAny = [...readers.values(), ...built.map(({ audience }) => audience)].some(isHidden);
    return hidesAny ? new Secrets(given, readers, built, isHidden) : undefined;
  }

  private constructor(
    given: SiteSources,
    readers: Map<string, Audience>,
    built: Asset[],
    isHidden: (audience: Audience) => boolean,
  ) {
    const documents = new Map(
      given.all.flatMap((source) => (source.kind === "page" ? [[source.filePath, source as Document]] : [])),
    );
    for (const { filePath, frontmatter } of given.loaded) {
      const [document, audience] = [documents.get(filePath), readers.get(filePath)];
      if (!document || !audience || !isHidden(audience) || frontmatter.quotable === true) continue;
      const phrases = phrasesOf(document, frontmatter);
      const shown = frontmatter.quotable === "title" ? String(frontmatter.title) : undefined;
      this.#add(
        phrases.filter(({ text, what }) => !shown || (what !== "the title" && text.trim() !== shown)),
        { filePath, audience },
      );
    }
    for (const asset of built) this.#add(phrasesOfHtml(textOf(asset)), asset);
    this.isPrebuilt = built.length > 0;
    if (this.isPrebuilt)
      for (const secret of this.#all) secret.readers = readersInBuiltFolder(secret, built.length);
    this.audiences = [...new Set([...this.#all].map((secret) => secret.readers))];
    this.#readers = readers;
    this.#unreadPages = documents;
    this.#unread = this.isPrebuilt ? [].values() : writtenIn(given, readers);
  }

  /** The secrets in a text that some of `readers` are not yet known to be allowed to see. */
  in(text: string, readers: Audience): Secret[] {
    return [...this.#finder.find(unescaped(text))].filter((secret) => !readers.isWithin(secret.readers));
  }

  /**
   * True if an author also wrote the phrase where `readers` may see it, as in a link's label on a public page. To save time,
   * this searches the page at `filePath` first, stops at the first source that has the phrase, and never reads one twice.
   */
  isShownTo(secret: Secret, readers: Audience, filePath: string): boolean {
    const own = this.#unreadPages.get(filePath);
    this.#unreadPages.delete(filePath);
    if (own) this.#widen([own.head + own.body, this.#readers.get(filePath) ?? Audience.PUBLIC]);
    while (!readers.isWithin(secret.readers)) {
      const { value } = this.#unread.next();
      if (!value) return false;
      this.#widen(value);
    }
    return true;
  }

  #add(phrases: Phrase[], holder: Secret["holders"][0]): void {
    for (const phrase of phrases) {
      const secret = this.#finder.add(phrase.text, () => ({
        ...phrase,
        holders: [],
        readers: Audience.NOBODY,
      }));
      if (secret.holders.at(-1) !== holder) secret.holders.push(holder);
      secret.readers = secret.readers.union(holder.audience);
      this.#all.add(secret);
    }
  }

  #widen([text, audience]: Written): void {
    for (const secret of this.#finder.find(unescaped(text), true))
      secret.readers = secret.readers.union(audience);
  }
}

/** Who may see each page's source file. One that a plugin took out, to use it some other way, is hidden only if it says so. */
function readersOfSources({ site, loaded }: SiteSources): Map<string, Audience> {
  const [withheld, kept] = [new Set(site.withheld), new Set(site.pages)];
  const audienceOf = (page: Page): Audience => {
    if (withheld.has(page)) return Audience.NOBODY;
    return page.private || (kept.has(page) && page.url) ? page.audience : Audience.PUBLIC;
  };
  return new Map(
    loaded.filter((page) => site.isWritten(page)).map((page) => [page.filePath, audienceOf(page)]),
  );
}

/**
 * Who may see a phrase in a built folder, where there are no sources to go by. A phrase on many pages is the layout's, and public.
 * Otherwise its most restricted pages decide: if HR's page and a public `print.html` share a paragraph, it is HR's.
 */
function readersInBuiltFolder({ holders, readers, what }: Secret, pageCount: number): Audience {
  if (holders.length > LAYOUT_PAGES || (what === "text" && holders.length === pageCount))
    return Audience.PUBLIC;
  const closed = holders.filter(({ audience }) => !audience.isPublic);
  const grouped = closed.filter(({ audience }) => !Audience.PRIVATE.isWithin(audience));
  const narrowest = grouped.length ? grouped : closed;
  return narrowest.length
    ? narrowest.map(({ audience }) => audience).reduce((all, one) => all.union(one))
    : readers;
}

/**
 * Every text that an author wrote, with its readers: a link's text in a public page, a layout, a setting, a file's name.
 * The short ones come first.
 */
function* writtenIn({ site, all, sources }: SiteSources, readers: Map<string, Audience>): Generator<Written> {
  const pages: Written[] = [];
  for (const source of [...all, ...sources.themes.all.flatMap(({ data }) => data)]) {
    const audience = readers.get(source.filePath) ?? Audience.PUBLIC;
    if (source.kind === "data") yield [stringsIn(source.value).join("\n"), audience];
    if (source.kind === "defaults") yield [source.head, Audience.of(source.frontmatter.private)];
    if (!("body" in source) || audience === Audience.NOBODY) continue;
    const headings = source.body.match(/(?<=^#+ ).+/gm)?.join("\n") ?? "";
    const ids = headings.replaceAll(" ", "-");
    yield [[source.filePath.replace(/[-_/]/g, " "), source.head, headings, ids].join("\n"), audience];
    pages[source.kind === "page" ? "push" : "unshift"]([source.body, audience]);
  }
  yield* pages;
  // A page again, as it reads without the addresses of its links and without its tags.
  for (const [body, audience] of pages)
    yield [body.replace(/\]\([^()]*\)|\]\[[^[\]]*\]|<[^<>]*>|\[\[[^[\]|]*\||[*_`]/g, ""), audience];
  const users = groupBy(
    [...site.assets, ...site.pages].flatMap((user) =>
      [user.filePath, ...(user.inputs ?? [])].map((file) => ({ file, user })),
    ),
    ({ file }) => file,
  );
  for (const asset of site.originals)
    for (const audience of new Set(users.get(asset.filePath)?.map(({ user }) => user.audience)))
      yield [textOf(asset), audience];
}

/** Empty for a file that is not text, unless it is gzipped text. */
export function textOf(asset: NewAsset): string {
  const content = contentOf(asset);
  const isGzipped = content.subarray(0, 2).join() === "31,139";
  if (content.length > LONGEST_TEXT || (!isGzipped && "isText" in content && !content.isText)) return "";
  try {
    const bytes = isGzipped
      ? gunzipSync(asset.bytes, { maxOutputLength: LONGEST_TEXT })
      : asBuffer(asset.bytes);
    return isUtf8(bytes) ? String(bytes) : "";
  } catch {
    return "";
  }
}

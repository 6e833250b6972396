// Searches the finished site for text that stands only in sources which its readers may not see. It knows nothing of
// how that text got there, so it catches any plugin's or template's mistake.
import { isUtf8 } from "node:buffer";
import { gunzipSync } from "node:zlib";
import type { Document } from "../load/document.ts";
import type { Source } from "../load/Loader.ts";
import { Audience } from "../model/Audience.ts";
import { contentOf } from "../model/assets.ts";
import type { Asset, NewAsset, Page } from "../model/Page.ts";
import { stringsIn } from "../model/references.ts";
import type { Sources } from "../sources/Sources.ts";
import { urlMatcher } from "../util/globs.ts";
import type { Problem } from "../util/problems.ts";
import { isHtmlUrl } from "../util/urls.ts";
import { asBuffer, groupBy } from "../util/values.ts";
import { countOf } from "../util/words.ts";
import { PhraseFinder, unescaped } from "./PhraseFinder.ts";
import { personalPartsOf } from "./personalParts.ts";
import { type Phrase, phrasesOf, phrasesOfHtml } from "./phrases.ts";
import type { SiteContents } from "./SiteContents.ts";

interface Job {
  site: SiteContents;
  /** The pages of the source files, including any that a plugin took out. */
  loaded: Page[];
  all: Source[];
  sources: Sources;
  makers: WeakMap<Page | Asset, string | undefined>;
}

/** A phrase of a hidden page. */
interface Secret extends Phrase {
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
const CODE = /\.(css|[cm]?js|map|svg)$/i;

export function findLeaks(job: Job): Problem[] {
  const { site, sources } = job;
  // A page with no URL may still be served, as the one for visitors who are turned away is.
  const pages = site.pages.filter(({ url, isFallback }) => url || isFallback);
  const audiences = [...new Set([...pages, ...site.assets].map(({ audience }) => audience))];
  const isHidden = (audience: Audience): boolean => audiences.some((other) => !other.isWithin(audience));
  const readers = readersOfSources(job);
  const built = site.assets.filter(({ url, filePath }) => isHtmlUrl(url) && sources.of(filePath).isPrebuilt);
  if (![...readers.values(), ...built.map(({ audience }) => audience)].some(isHidden)) return [];

  const finder = new PhraseFinder<Secret>();
  const secrets = new Set<Secret>();
  const add = (phrases: Phrase[], holder: Secret["holders"][0]): void => {
    for (const phrase of phrases) {
      const secret = finder.add(phrase.text, () => ({ ...phrase, holders: [], readers: Audience.NOBODY }));
      if (secret.holders.at(-1) !== holder) secret.holders.push(holder);
      secret.readers = secret.readers.union(holder.audience);
      secrets.add(secret);
    }
  };
  const documents = new Map(
    job.all.flatMap((source) => (source.kind === "page" ? [[source.filePath, source as Document]] : [])),
  );
  for (const { filePath, frontmatter } of job.loaded) {
    const [document, audience] = [documents.get(filePath), readers.get(filePath)];
    if (!document || !audience || !isHidden(audience) || frontmatter.quotable === true) continue;
    const phrases = phrasesOf(document, frontmatter);
    const shown = frontmatter.quotable === "title" ? String(frontmatter.title) : undefined;
    add(
      phrases.filter(({ text, what }) => !shown || (what !== "the title" && text.trim() !== shown)),
      { filePath, audience },
    );
  }
  for (const asset of built) add(phrasesOfHtml(textOf(asset)), asset);
  if (built.length) for (const secret of secrets) secret.readers = readersInBuiltFolder(secret, built.length);

  const hiddenFrom = [...new Set([...secrets].map((secret) => secret.readers))];
  const widen = ([text, audience]: Written): void => {
    for (const secret of finder.find(unescaped(text), true)) secret.readers = secret.readers.union(audience);
  };
  // Sources are searched only until one explains the phrase, the output's own first, and none twice.
  const unread = built.length ? [].values() : writtenIn(job, readers);
  const ownUnread = new Map(documents);
  const isExplained = (secret: Secret, audience: Audience, filePath: string): boolean => {
    const own = ownUnread.get(filePath);
    if (own && ownUnread.delete(filePath))
      widen([own.head + own.body, readers.get(filePath) ?? Audience.PUBLIC]);
    while (!audience.isWithin(secret.readers)) {
      const { value } = unread.next();
      if (!value) return false;
      widen(value);
    }
    return true;
  };
  const accepted = (site.options.mayQuote ?? []).map(urlMatcher);
  const asLoaded = new Map(site.originals.map((asset) => [asset.filePath, contentOf(asset)]));
  return [...pages, ...site.assets].flatMap((output) => {
    if (
      hiddenFrom.every((audience) => output.audience.isWithin(audience)) ||
      accepted.some((matches) => matches(output.url))
    )
      return [];
    // A project's file that is served as its author wrote it is its own source.
    if (!built.length && "bytes" in output && asLoaded.get(output.filePath) === contentOf(output)) return [];
    const parts = personalPartsOf(output) ?? [
      { text: "content" in output ? String(output.outputBytes) : textOf(output) },
    ];
    const leaked = parts.flatMap(({ text, readers = output.audience }) =>
      [...finder.find(unescaped(text))].filter(
        (secret) =>
          !readers.isWithin(secret.readers) &&
          !isOnlyAName(secret.text, output.url, text) &&
          !isExplained(secret, readers, output.filePath),
      ),
    );
    return leaked.length ? describe(output, leaked, job) : [];
  });
}

/** True if a one-word phrase stands in a file only as code: in a script or a stylesheet, or as an HTML tag, class or id. */
function isOnlyAName(phrase: string, url: string, text: string): boolean {
  if (CODE.test(url)) return /^[A-Za-z]+$/.test(phrase);
  if (!/^[a-z][\w-]*$/.test(phrase) || !isHtmlUrl(url)) return false;
  return !new RegExp(`(>[^<]*|(title|alt|label|content)="[^"]*)(?<![\\w-])${phrase}(?![\\w-])`).test(text);
}

/** Who may see each page's source file. One that a plugin took out, to use it some other way, is hidden only if it says so. */
function readersOfSources({ site, loaded }: Job): Map<string, Audience> {
  const [withheld, kept] = [new Set(site.withheld), new Set(site.pages)];
  const audienceOf = (page: Page): Audience => {
    if (withheld.has(page)) return Audience.NOBODY;
    return page.private || (kept.has(page) && page.url) ? page.audience : Audience.PUBLIC;
  };
  return new Map(
    loaded.filter((page) => site.isWritten(page)).map((page) => [page.filePath, audienceOf(page)]),
  );
}

/** An excerpt or a page for printing repeats a paragraph too, so it counts as the narrowest of the few pages that have it. */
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
function* writtenIn({ site, all, sources }: Job, readers: Map<string, Audience>): Generator<Written> {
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
function textOf(asset: NewAsset): string {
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

/** It gives the place of the text, and never the text, since others may read the log. */
function describe(output: Page | Asset, leaked: Secret[], { sources, makers }: Job): Problem {
  const first = leaked.find(({ what }) => what === "text") ?? (leaked[0] as Secret);
  const hiddenIn = ({ holders }: Secret): string[] =>
    holders.flatMap(({ filePath, audience }) => (output.audience.isWithin(audience) ? [] : filePath));
  const [source = first.holders[0]?.filePath ?? ""] = hiddenIn(first);
  const others = new Set(leaked.flatMap((secret) => hiddenIn(secret).slice(0, 1))).size - 1;
  const maker = makers.get(output);
  const { isPrebuilt } = sources.of(source);
  const place = `${sources.of(source).nameOf(source)}${first.line && source === first.holders[0]?.filePath ? `:${first.line}` : ""}`;
  return {
    // A plugin's file has no source to open.
    file: maker ? undefined : output.filePath,
    message: `${output.url || "the page for visitors who are turned away"}${maker ? `, which plugin ${maker} made,` : ""} holds ${first.what} of ${place}${others > 0 ? ` and of ${countOf(others, "more page")}` : ""}, which some of its readers may not see`,
    hint: isPrebuilt
      ? "Keep those pages out of the other tool's search index and menus, or restrict this file in access.paths, or leave it out with --exclude. If it is meant, list its URL in build.mayQuote."
      : `${maker ? "A plugin names a file's pages in addAsset(url, content, { from }). " : ""}If this is meant, write quotable: true or quotable: title in that page, or list this URL in build.mayQuote.`,
    kind: "file with text of a hidden page",
  };
}

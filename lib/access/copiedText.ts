// In a built folder, another tool's search index, menus and feeds may quote a page that is only for some readers.
import { isUtf8 } from "node:buffer";
import { gunzipSync } from "node:zlib";
import { Audience } from "../model/Audience.ts";
import { contentOf } from "../model/assets.ts";
import { type Asset, readHtml } from "../model/Page.ts";
import type { Problem } from "../util/problems.ts";
import { isHtmlUrl } from "../util/urls.ts";
import { groupBy, memo } from "../util/values.ts";
import { countOf } from "../util/words.ts";

/** A phrase is a paragraph's first words. Fewer could be anywhere by chance. */
const PHRASE_WORDS = 8;
/** A paragraph that is on this many pages belongs to the layout, as "Was this page helpful?" does. */
const LAYOUT_PAGES = 3;
const WORD = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|[\p{L}\p{N}]+/gu;

const wordsIn = (text: string): string[] => text.toLowerCase().match(WORD) ?? [];

interface Phrase {
  text: string;
  pages: Asset[];
  isTitle: boolean;
}

/** No search index is larger. */
const LONGEST_TEXT = 2 ** 26;

/** A warning for each file that holds the title or a paragraph of a page which some of its readers may not see. */
export function findCopiedText(assets: Asset[]): Problem[] {
  if (new Set(assets.map(({ audience }) => audience)).size < 2) return [];
  const phrases = phrasesOf(assets.filter(({ url }) => isHtmlUrl(url)));
  const byStart = groupBy(phrases, ({ text }) => text.split(" ", 2).join(" "));

  return assets.flatMap((asset) => {
    const words = wordsIn(textOf(asset));
    const titles = new Set<Asset>();
    const texts = new Set<Asset>();
    for (let at = 0; at < words.length - 1; at++)
      for (const { text, pages, isTitle } of byStart.get(`${words[at]} ${words[at + 1]}`) ?? []) {
        const isOpen = pages.some((page) => asset.audience.isWithin(page.audience));
        if (!isOpen && `${words.slice(at, at + PHRASE_WORDS).join(" ")} `.startsWith(`${text} `))
          for (const page of pages) (isTitle ? titles : texts).add(page);
      }
    const [found, what] = texts.size ? [texts, "text"] : [titles, "the title"];
    if (!found.size) return [];
    return {
      file: asset.filePath,
      message: `this file holds ${what} of ${countOf(found.size, "page")} that some of its readers may not see`,
      hint: "Keep those pages out of the other tool's search index and menus, or restrict this file in access.paths, or leave it out with --exclude.",
      kind: `file with ${what} of a restricted page`,
    };
  });
}

function phrasesOf(pages: Asset[]): Phrase[] {
  const phrases = new Map<string, Phrase>();
  for (const page of pages) {
    const html = readHtml(Buffer.from(page.bytes).toString());
    const [root] = ["article", "main", "[role=main]", "body"].flatMap((selector) => html.find(selector));
    for (const element of (root ?? html).find("h1, p, li, td")) {
      const isTitle = element.name === "h1";
      const words = element.matches("nav *, footer *, aside *")
        ? []
        : wordsIn(element.text).slice(0, PHRASE_WORDS);
      if (words.length < (isTitle ? 2 : 4)) continue;
      const text = words.join(" ");
      const phrase = memo(phrases, text, (): Phrase => ({ text, pages: [], isTitle }));
      if (!phrase.pages.includes(page)) phrase.pages.push(page);
    }
  }
  // An excerpt or a page for printing repeats a paragraph too, so it counts as the narrowest of the pages that have it.
  return [...phrases.values()].flatMap((phrase) => {
    if (phrase.pages.length > LAYOUT_PAGES || (!phrase.isTitle && phrase.pages.length === pages.length))
      return [];
    const grouped = phrase.pages.filter((page) => !Audience.PRIVATE.isWithin(page.audience));
    return { ...phrase, pages: grouped.length ? grouped : phrase.pages };
  });
}

/** A file's words, without tags or escapes. Empty for one that is not text, unless it is gzipped text. */
function textOf(asset: Asset): string {
  if (contentOf(asset).length > LONGEST_TEXT) return "";
  const { bytes, url } = asset;
  let plain = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  try {
    if (plain[0] === 0x1f && plain[1] === 0x8b) plain = gunzipSync(plain, { maxOutputLength: LONGEST_TEXT });
  } catch {
    return "";
  }
  if (!isUtf8(plain) || /\.(css|svg)$/i.test(url)) return "";
  return String(plain)
    .replace(/\\u([\da-f]{4})|\\[nrt]/gi, (_, code) =>
      code ? String.fromCharCode(Number.parseInt(code, 16)) : " ",
    )
    .replace(/(<|&lt;)\/?[a-z][^<>]{0,300}?(>|&gt;)|&#?\w+;/gi, " ");
}

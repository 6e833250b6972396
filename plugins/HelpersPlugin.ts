import * as z from "zod";
import {
  type Plugin,
  parseDate,
  readHtml,
  type SiteBuilder,
  slugify,
  stripExpressions,
  type TemplateContext,
} from "../lib/index.ts";
import { ConfigurablePlugin, strict } from "../lib/options.ts";
import { absoluteUrl } from "./siteData.ts";

const schema = strict({
  /** The language of dates, such as `de` or `en-GB`. Default: `en-US`. */
  locale: z.string().refine(isLocale, "must be a language tag such as en-GB").default("en-US"),
  /** The most characters in an excerpt. Default: 200. */
  excerptLength: z.int().min(1).default(200),
});
export type HelpersOptions = z.input<typeof schema>;

const ASIDES = "sup.footnote-ref, section.footnotes, p.markdown-alert-title";

type DateStyle = Intl.DateTimeFormatOptions["dateStyle"] | "iso" | Intl.DateTimeFormatOptions;

/** Adds `formatDate`, `slugify`, `excerptOf` and `absoluteUrl` to templates. */
export class HelpersPlugin extends ConfigurablePlugin<typeof schema> implements Plugin {
  readonly version = "1.0.0";

  /** By body, since a post is in several lists. */
  readonly #openings = new Map<string, Opening>();

  constructor(options: HelpersOptions = {}) {
    super("helpers", schema, options);
  }

  afterBuild(): void {
    this.#openings.clear();
  }

  protected override setUp(builder: SiteBuilder): void {
    const { locale, excerptLength } = this.settings;

    const formats = new Map<string, Intl.DateTimeFormat>();
    const helpers = {
      slugify,
      formatDate(this: TemplateContext, value: unknown, style: DateStyle = "long"): string {
        if (value === undefined || value === null || value === "") return "";
        const date = parseDate(value);
        if (style === "iso") return String(date);
        const options: Intl.DateTimeFormatOptions = typeof style === "string" ? { dateStyle: style } : style;
        const language = this.page.language ?? locale;
        const key = language + (typeof style === "string" ? style : JSON.stringify(options));
        const format =
          formats.get(key) ?? new Intl.DateTimeFormat([language, locale], { timeZone: "UTC", ...options });
        formats.set(key, format);
        return format.format(date.getTime() + (options.timeZone ? 0 : date.offset * 60_000));
      },
      excerptOf: (html: unknown, length = excerptLength): string => {
        const whole = String(html ?? "");
        const opening = this.#openings.get(whole) ?? openingOf(whole);
        this.#openings.set(whole, opening);
        return opening.isMarked ? opening.text : shorten(opening.text, length);
      },
      absoluteUrl(this: TemplateContext, link: string = this.page.href): string {
        return absoluteUrl(this.data, link);
      },
    };
    for (const [name, helper] of Object.entries(helpers)) builder.addHelper(name, helper, { pure: true });
  }
}

/** The text before `<!-- more -->`, or else the first paragraph's. */
interface Opening {
  text: string;
  isMarked: boolean;
}

function openingOf(html: string): Opening {
  const marked = html.includes("<!--") && /<!--\s*more\s*-->/i.exec(html);
  if (marked)
    return {
      text: stripExpressions(readHtml(html.slice(0, marked.index)).textWithout(ASIDES)),
      isMarked: true,
    };
  const firstIn = (text: string): string | undefined => {
    for (const paragraph of readHtml(stripExpressions(text)).find("p")) {
      const words = !paragraph.matches(ASIDES) && paragraph.textWithout(ASIDES);
      if (words) return words;
    }
    return undefined;
  };
  // The first paragraph is nearly always the one, and then the rest need not be read.
  const text = firstIn(html.slice(0, html.indexOf("</p>") + 4)) ?? firstIn(html);
  return { text: text ?? readHtml(stripExpressions(html)).textWithout(ASIDES), isMarked: false };
}

/** Cuts between words where the script has them, and never inside a character. */
function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  // Below the combining marks, each code unit is a character, and the segmenter is slow.
  const start = text.slice(0, length + 1);
  const isSimple = !/[^\0-\u02ff\u2010-\u2027]/.test(start);
  const characters = isSimple ? start : charactersOf(text.slice(0, length * 12), length + 1);
  const first = (count: number): string =>
    typeof characters === "string" ? characters.slice(0, count) : characters.slice(0, count).join("");
  if (characters.length <= length) return first(length);
  const kept = first(length);
  const space = kept.lastIndexOf(" ");
  if (space === -1) return `${first(length - 1)}…`;
  let end = space;
  while (end && " ,;:".includes(kept.charAt(end - 1))) end--;
  return `${kept.slice(0, end)}…`;
}

let segmenter: Intl.Segmenter | undefined;

function charactersOf(text: string, most: number): string[] {
  segmenter ??= new Intl.Segmenter("en");
  const characters: string[] = [];
  for (const { segment } of segmenter.segment(text)) if (characters.push(segment) === most) break;
  return characters;
}

function isLocale(tag: string): boolean {
  try {
    return tag === "en-US" || Intl.DateTimeFormat.supportedLocalesOf(tag).length > 0;
  } catch {
    return false;
  }
}

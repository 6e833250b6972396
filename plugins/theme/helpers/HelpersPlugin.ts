import * as z from "zod";
import {
  type CollectionItem,
  memo,
  type Plugin,
  parseDate,
  type SiteBuilder,
  type SiteDate,
  slugify,
  type TemplateContext,
} from "../../../lib/internal.ts";
import { strict } from "../../../lib/options.ts";
import { absoluteUrl, settingsOf, updatedOf } from "../../shared/siteData.ts";
import { withOptions } from "../../shared/withOptions.ts";
import type { Helpers, It } from "../view/types.ts";
import { View } from "../view/View.ts";
import { readableColours } from "./accent.ts";
import { minutesToRead, type Opening, openingOf, shorten } from "./excerpts.ts";

const schema = strict({
  /** The language of dates, such as `de` or `en-GB`. Default: `en-US`. */
  locale: z.string().refine(isLocale, "must be a language tag such as en-GB").default("en-US"),
  /** The most characters in an excerpt. Default: 200. */
  excerptLength: z.int().min(1).default(200),
});
export type HelpersOptions = z.input<typeof schema>;

type DateStyle = Intl.DateTimeFormatOptions["dateStyle"] | "iso" | Intl.DateTimeFormatOptions;

/** Gives templates `it.pageView`, and the general helpers, such as `formatDate`, `excerptOf` and `absoluteUrl`. */
export class HelpersPlugin extends withOptions("helpers", schema) implements Plugin {
  /** By body, since a post is in several lists. */
  readonly #openings = new Map<string, Opening>();
  readonly #minutes = new Map<string, number>();

  beforeBuild(): void {
    this.#minutes.clear();
  }

  afterBuild(): void {
    this.#openings.clear();
  }

  protected override setUp(builder: SiteBuilder): void {
    const { locale, excerptLength } = this.settings;

    const formats = new Map<string, Intl.DateTimeFormat>();
    const colours = new Map<unknown, object>();
    const lengths = new Map<string, Intl.NumberFormat>();
    const formatted = new Map<string, string>();
    const minutes = this.#minutes;
    /** The page's language, or the site's. A `locale` that was chosen, or that only adds a region, comes before the site's. */
    const languageOf = ({ page, data }: TemplateContext): string => {
      const own = locale === "en-US" && settingsOf(data).language;
      return page.language ?? (typeof own === "string" && isLocale(own) ? own : locale);
    };
    const helpers = {
      slugify,
      updatedOf: ({ frontmatter }: CollectionItem): SiteDate | undefined => updatedOf(frontmatter),
      readableColours: (colour: unknown): object => memo(colours, colour, () => readableColours(colour)),
      markdownOf(this: TemplateContext, text: unknown): string {
        return builder.renderMarkdown(String(text ?? ""), this.page);
      },
      timeToRead(this: TemplateContext, { url, filePath, content }: CollectionItem = this.page): string {
        const language = languageOf(this);
        const format = memo(
          lengths,
          language,
          () => new Intl.NumberFormat([language, locale], { style: "unit", unit: "minute" }),
        );
        const total = memo(minutes, `${filePath} ${url} ${content.length}`, () => minutesToRead(content));
        return memo(formatted, `${language} ${total} minutes`, () => format.format(total));
      },
      formatDate(this: TemplateContext, value: unknown, style: DateStyle = "long"): string {
        if (value === undefined || value === null || value === "") return "";
        const date = parseDate(value);
        if (style === "iso") return String(date);
        const options: Intl.DateTimeFormatOptions = typeof style === "string" ? { dateStyle: style } : style;
        const language = languageOf(this);
        const key = language + (typeof style === "string" ? style : JSON.stringify(options));
        const format =
          formats.get(key) ?? new Intl.DateTimeFormat([language, locale], { timeZone: "UTC", ...options });
        formats.set(key, format);
        const time = date.getTime() + (options.timeZone ? 0 : date.offset * 60_000);
        return memo(formatted, `${key} ${time}`, () => format.format(time));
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
    builder.addComputed("pageView", (it, all) => new View(it as It, all as unknown as Helpers));
  }
}

function isLocale(tag: string): boolean {
  try {
    return /^en(-US)?$/.test(tag) || Intl.DateTimeFormat.supportedLocalesOf(tag).length > 0;
  } catch {
    return false;
  }
}

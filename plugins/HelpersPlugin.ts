import * as z from "zod";
import {
  type Plugin,
  parseDate,
  type SiteBuilder,
  stripExpressions,
  type TemplateContext,
} from "../lib/index.ts";
import { strict } from "../lib/schema.ts";
import { Configurable } from "./support/settings.ts";
import { absoluteUrl } from "./support/site.ts";
import { slugify } from "./support/slug.ts";

const schema = strict({
  /** The language of dates, such as `de` or `en-GB`. Default: `en-US`. */
  locale: z.string().refine(isLocale, "must be a language tag such as en-GB").default("en-US"),
  /** The most characters in an excerpt. Default: 200. */
  excerptLength: z.int().min(1).default(200),
});
export type HelpersOptions = z.input<typeof schema>;

type DateStyle = Intl.DateTimeFormatOptions["dateStyle"] | "iso" | Intl.DateTimeFormatOptions;

/** Adds `formatDate`, `slugify`, `excerptOf` and `absoluteUrl` to templates. */
export class HelpersPlugin extends Configurable<typeof schema> implements Plugin {
  readonly version = "1.0.0";

  constructor(options: HelpersOptions = {}) {
    super("helpers", schema, options);
  }

  protected override async setUp(builder: SiteBuilder): Promise<void> {
    const { locale, excerptLength } = this.settings;
    const { textOf } = await import("./support/html.ts");
    const formats = new Map<string, Intl.DateTimeFormat>();
    const helpers = {
      slugify,
      formatDate(value: unknown, style: DateStyle = "long"): string {
        if (value === undefined || value === null || value === "") return "";
        const date = parseDate(value);
        if (style === "iso") return String(date);
        const options: Intl.DateTimeFormatOptions = typeof style === "string" ? { dateStyle: style } : style;
        const key = JSON.stringify(options);
        const format = formats.get(key) ?? new Intl.DateTimeFormat(locale, { timeZone: "UTC", ...options });
        formats.set(key, format);
        return format.format(date.getTime() + (options.timeZone ? 0 : date.offset * 60_000));
      },
      excerptOf(html: unknown, length = excerptLength): string {
        const whole = stripExpressions(String(html ?? ""));
        const marked = /<!--\s*more\s*-->/i.exec(whole);
        if (marked) return textOf(whole.slice(0, marked.index));
        return shorten(textOf(whole.match(/<p[\s>].*?<\/p>/gs)?.find(textOf) ?? whole), length);
      },
      absoluteUrl(this: TemplateContext, link: string = this.page.href): string {
        return absoluteUrl(this.data, link);
      },
    };
    for (const [name, helper] of Object.entries(helpers)) builder.addHelper(name, helper, { pure: true });
  }
}

/** Cuts between words where the script has them, and never inside a character. */
function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  const characters = [...new Intl.Segmenter("en").segment(text.slice(0, length * 12))].map(
    ({ segment }) => segment,
  );
  if (characters.length <= length) return characters.join("");
  const kept = characters.slice(0, length).join("");
  return `${kept.includes(" ") ? kept.replace(/[\s,;:]+\S*$/, "") : characters.slice(0, length - 1).join("")}…`;
}

function isLocale(tag: string): boolean {
  try {
    return tag === "en-US" || Intl.DateTimeFormat.supportedLocalesOf(tag).length > 0;
  } catch {
    return false;
  }
}

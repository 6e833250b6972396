import * as z from "zod";
import { type Plugin, type SiteBuilder, stripExpressions } from "../lib/index.ts";
import { strict } from "../lib/schema.ts";
import { Configurable } from "./support/settings.ts";

const schema = strict({
  /** Makes each heading a link to itself. Default: false. */
  links: z.boolean().default(false),
  /** The deepest level that `tableOfContents` lists, from `h2` on. Default: 3. */
  depth: z.int().min(2).max(6).default(3),
});
export type HeadingsOptions = z.input<typeof schema>;

interface Heading {
  level: number;
  link: string;
}

/** Gives Markdown headings ids, and templates `tableOfContents(it.content)`. */
export class HeadingsPlugin extends Configurable<typeof schema> implements Plugin {
  readonly version = "1.0.0";

  constructor(options: HeadingsOptions = {}) {
    super("headings", schema, options);
  }

  protected override async setUp(builder: SiteBuilder): Promise<void> {
    const { links, depth } = this.settings;
    const { default: anchor } = await import("markdown-it-anchor");
    const { escapeMarkup, textOf } = await import("./support/html.ts");
    builder.useMarkdown(anchor, {
      slugify: idFor,
      tabIndex: false,
      permalink: links ? anchor.permalink.headerLink() : undefined,
    });

    const tableOfContents = (html: unknown): string => {
      const found = [
        ...stripExpressions(String(html ?? "")).matchAll(
          /<h([2-6])\s(?:[^>]*\s)?id="([^"]+)"[^>]*>(.*?)<\/h\1>/gs,
        ),
      ];
      const headings = found.map(([, level, id, inner = ""]) => ({
        level: Number(level),
        link: `<a href="#${id}">${escapeMarkup(textOf(inner))}</a>`,
      }));
      return nest(headings.filter(({ level }) => level <= depth));
    };
    builder.addHelper("tableOfContents", tableOfContents, { pure: true });
  }
}

/** As GitHub makes them, so that links written there keep working. */
function idFor(title: string): string {
  return (
    stripExpressions(title)
      .trim()
      .normalize()
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-") || "section"
  );
}

function nest(headings: Heading[]): string {
  const items: [Heading, Heading[]][] = [];
  for (const heading of headings) {
    const last = items.at(-1);
    if (last && heading.level > last[0].level) last[1].push(heading);
    else items.push([heading, []]);
  }
  return items.length
    ? `<ol>${items.map(([{ link }, below]) => `<li>${link}${nest(below)}</li>`).join("")}</ol>`
    : "";
}

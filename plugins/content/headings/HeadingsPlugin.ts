import * as z from "zod";
import {
  type HtmlElement,
  type Markup,
  markup,
  type Plugin,
  readHtml,
  type SiteBuilder,
  stripExpressions,
} from "../../../lib/internal.ts";
import { strict } from "../../../lib/options.ts";
import { withOptions } from "../../shared/withOptions.ts";
import * as headings from "./headings.ts";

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
export class HeadingsPlugin extends withOptions("headings", schema) implements Plugin {
  protected override setUp(builder: SiteBuilder): void {
    const { links, depth } = this.settings;
    builder.useMarkdownModule(headings, { links });
    const tableOfContents = (html: unknown): string => {
      const found = readHtml(stripExpressions(String(html ?? ""))).find(
        "h2[id], h3[id], h4[id], h5[id], h6[id]",
      );
      const entries = found.map((heading) => ({
        level: Number(heading.name[1]),
        link: markup`<a href="#${heading.get("id")}">${labelOf(heading)}</a>`.html,
      }));
      return nest(entries.filter(({ level }) => level <= depth));
    };
    builder.addHelper("tableOfContents", tableOfContents, { pure: true });
  }
}

/** A heading's text, without its badges. A formula stays a formula, since its text alone would turn ½ into 12. */
function labelOf(heading: HtmlElement): string | Markup {
  const pieces = heading.innerHtml.split(/(<math[\s>].*?<\/math>)/s);
  if (pieces.length === 1) return heading.textWithout(".footnote-ref, .badge");
  const bare = (html: string): string => html.replace(/<sup class="footnote-ref">.*?<\/sup>|<[^>]*>/g, "");
  return { html: pieces.map((piece, index) => (index % 2 ? piece : bare(piece))).join("") };
}

function nest(entries: Heading[]): string {
  const items: [Heading, Heading[]][] = [];
  for (const heading of entries) {
    const last = items.at(-1);
    if (last && heading.level > last[0].level) last[1].push(heading);
    else items.push([heading, []]);
  }
  return items.length
    ? `<ol>${items.map(([{ link }, below]) => `<li>${link}${nest(below)}</li>`).join("")}</ol>`
    : "";
}

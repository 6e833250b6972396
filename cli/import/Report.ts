import { countOf } from "../../lib/index.ts";
import type { Note } from "./text/lines.ts";

/** What can be left to do, with the way to do it. */
const KINDS = {
  fault: "To mend first",
  assumed: "Settings that can't be read without running code. This was assumed",
  unreadable: "Files that could not be read. A page whose front matter is at fault is kept as a draft",
  date: "Dates that could not be read. They are kept as old_date",
  key: "Front matter that means something else here. It is kept, with old_ before its name",
  url: "URLs to check",
  shortcode:
    "Shortcodes and includes. Each calls a partial in includes/shortcodes/, which shows only its content until you fill it in",
  component: "Components that are not converted. Their content is kept",
  dropped: "Attributes and text that have no meaning here, and were left out",
  warning: "What a build of the new site warns of",
  logic: "Template logic, which is not converted. In a page it is now a comment",
  link: "Links to pages that were not found",
  template: "Templates that were replaced or can't be converted. Copies are in unconverted/",
  skipped: "Not copied: themes, layouts, tools and excluded files",
};

const EXAMPLES = 4;

/** What an import leaves for its owner to do. */
export class Report {
  readonly #items = new Map<string, Set<string>>();

  add(kind: keyof typeof KINDS, file: string, detail = "", line?: number): void {
    const item = `${file}${line ? `:${line}` : ""}${detail && `: ${detail.replace(/\s+/g, " ").slice(0, 120)}`}`;
    this.#items.set(kind, (this.#items.get(kind) ?? new Set()).add(item));
  }

  /** Adds lines about one file. */
  noter(file: string): Note {
    return (kind, detail) => void this.add(kind, file, detail);
  }

  /** How many pages hold something that could not be converted. */
  get pagesLeft(): number {
    const items = ["shortcode", "component", "logic", "template"].flatMap((kind) => [
      ...(this.#items.get(kind) ?? []),
    ]);
    return new Set(items.map((item) => item.replace(/:.*/, ""))).size;
  }

  lines(whole: boolean): string[] {
    return Object.entries(KINDS).flatMap(([kind, title]) => {
      const items = [...(this.#items.get(kind) ?? [])];
      const shown = whole ? items : items.slice(0, EXAMPLES);
      const rest =
        items.length > shown.length ? [`  and ${countOf(items.length - shown.length, "other")}`] : [];
      return items.length
        ? ["", `${title} (${items.length}):`, ...shown.map((item) => `  ${item}`), ...rest]
        : [];
    });
  }
}

import { countOf } from "../../lib/index.ts";

/** What can be left to do, with the way to do it. */
const KINDS = {
  unreadable: "Files that could not be read. A page whose front matter is at fault is kept as a draft",
  date: "Dates that could not be read. They are kept as old_date",
  key: "Front matter that means something else here. It is kept, with old_ before its name",
  url: "URLs to check",
  shortcode:
    "Shortcodes and includes. Each calls a partial in includes/shortcodes/, which shows only its content until you fill it in",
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

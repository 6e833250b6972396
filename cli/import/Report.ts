import { countOf, lineAt } from "../../lib/internal.ts";
import type { Note } from "./text/lines.ts";

/** What can be left to do, with the way to do it. */
const KINDS = {
  fault: "To mend first",
  unexpected: "Pages that the old site did not serve. If they were hidden on purpose, give them draft: true",
  gone: "URLs that are gone",
  missing: "Text that the old page showed, and the new one lacks",
  lost: "Text that could not be converted. The page shows ⟦not imported: …⟧ in its place",
  unreadable: "Files that could not be read. A page whose front matter is at fault is kept as a draft",
  shortcode:
    "Shortcodes and includes. Each calls a partial in includes/shortcodes/, which shows ⟦not imported: …⟧ and its content until you fill it in",
  component: "Components that are not converted. Each shows ⟦not imported: …⟧, and then its content",
  logic:
    "Template logic, which is not converted. A page shows ⟦not imported: …⟧ for it, and all the text of every branch",
  link: "Links to pages that were not found",
  assumed: "Settings that can't be read without running code. This was assumed",
  held: "Kept off the web, or out of lists, as on the old site",
  moved: "URLs that now redirect, to the page that has their text",
  unneeded: "Old lists and files that are gone, and that readers may not miss",
  date: "Dates that could not be read. They are kept as old_date",
  key: "Front matter that means something else here. It is kept, with old_ before its name",
  url: "URLs to check",
  dropped: "Attributes, options and comments that have no meaning here, and were left out",
  warning: "What a build of the new site warns of",
  template: "Templates that were replaced or can't be converted. Copies are in unconverted/",
  skipped: "Not copied: themes, layouts, tools and excluded files",
};
export type Kind = keyof typeof KINDS;

const EXAMPLES = 4;

/** What an import leaves for its owner to do. */
export class Report {
  readonly #items = new Map<string, Set<string>>();
  readonly #textOf: (file: string) => string;

  /** `textOf` reads one of the old site's files. */
  constructor(textOf: (file: string) => string) {
    this.#textOf = textOf;
  }

  add(kind: Kind, file: string, detail = "", line?: number): void {
    const item = `${file}${line ? `:${line}` : ""}${detail && `: ${detail.trim().replace(/\s+/g, " ").slice(0, 160)}`}`;
    this.#items.set(kind, (this.#items.get(kind) ?? new Set()).add(item));
  }

  /** Adds lines about one file. Text that it holds twice is taken to be met in order. */
  noter(file: string): Note {
    let text: string | undefined;
    const lastAt = new Map<string, number>();
    return (kind, detail, written = detail) => {
      text ??= this.#textOf(file);
      // Code in it may be masked, and its later lines may have lost their indent.
      const start = written.trim().split(/[\n\x01\x02]/)[0] ?? "";
      const next = text.indexOf(start, (lastAt.get(kind + detail + start) ?? -1) + 1);
      const at = next === -1 ? text.indexOf(start) : next;
      lastAt.set(kind + detail + start, at);
      return void this.add(kind, file, detail, at === -1 ? undefined : lineAt(text, at));
    };
  }

  itemsOf(...kinds: Kind[]): string[] {
    return kinds.flatMap((kind) => [...(this.#items.get(kind) ?? [])]);
  }

  /** The files or URLs that some kinds of item are about. */
  placesOf(...kinds: Kind[]): string[] {
    return [...new Set(this.itemsOf(...kinds).map((item) => item.replace(/:(\d+)?(: .*| .*|$)/, "")))];
  }

  lines(whole: boolean): string[] {
    return Object.entries(KINDS).flatMap(([kind, title]) => {
      const items = this.itemsOf(kind as Kind);
      const shown = whole ? items : items.slice(0, EXAMPLES);
      const rest =
        items.length > shown.length ? [`  and ${countOf(items.length - shown.length, "other")}`] : [];
      return items.length
        ? ["", `${title} (${items.length}):`, ...shown.map((item) => `  ${item}`), ...rest]
        : [];
    });
  }
}

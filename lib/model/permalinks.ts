import { refuse } from "../util/problems.ts";
import { slugify } from "../util/slug.ts";
import { escapePath } from "../util/urls.ts";
import type { Page } from "./Page.ts";

const PLACEHOLDER =
  /:(year|short_year|month|i_month|day|i_day|hour|minute|title|slug|name|filename|section|categories)(?![a-z])/g;
const DATE_PREFIX = /^\d{4}-\d\d-\d\d[-_]/;

export function hasPlaceholders(permalink: string): boolean {
  return permalink.search(PLACEHOLDER) !== -1;
}

/** Fills in `:year`, `:title` and the like. */
export function fillPlaceholders(permalink: string, { filePath, frontmatter }: Page): string {
  const { date, title, slug, categories, category } = frontmatter;
  const [, ...parts] = filePath.replace(/(\/_?index)?\.\w+$/i, "").split("/");
  const file = parts.at(-1) ?? "";
  const name = file.replace(DATE_PREFIX, "");
  const two = (value: number | undefined): string | undefined => value?.toString().padStart(2, "0");
  const values: Record<string, () => unknown> = {
    year: () => date?.getFullYear(),
    short_year: () => date && two(date.getFullYear() % 100),
    month: () => date && two(date.getMonth() + 1),
    i_month: () => date && date.getMonth() + 1,
    day: () => two(date?.getDate()),
    i_day: () => date?.getDate(),
    hour: () => two(date?.getHours()),
    minute: () => two(date?.getMinutes()),
    // A name that starts with a date is Jekyll's kind, where the rest of the name is the title.
    title: () => slugify(slug ?? (name === file ? (title ?? name) : name)),
    slug: () => slugify(slug ?? name),
    name: () => slugify(name),
    filename: () => file,
    section: () => (parts.length > 1 ? parts[0] : ""),
    categories: () => [categories ?? category ?? []].flat().map(slugify).join("/"),
  };
  return permalink.replace(PLACEHOLDER, (written, key: string) => {
    const value = values[key]?.();
    if (value !== undefined) return escapePath(String(value));
    refuse(`the permalink has ${written}, but the page has no date`, "Give it a date, or another permalink.");
  });
}

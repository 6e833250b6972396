import * as z from "zod";
import {
  BuildError,
  type CollectionItem,
  didYouMean,
  escapePath,
  NO,
  Page,
  type Plugin,
  type Problem,
  type SiteBuilder,
  slugify,
  type TemplateContext,
} from "../../lib/internal.ts";
import { faultsOf, strict } from "../../lib/options.ts";
import { withOptions } from "../shared/withOptions.ts";

const schema = strict({
  /** Items on a page, where front matter gives no size. Default: 10. */
  size: z.int().min(1).default(10),
});
export type PaginationOptions = z.input<typeof schema>;

const list = z
  .string()
  .regex(/^(tags$|(collections|data|item)\.)/, "must be tags, or start with collections., data. or item.");
const frontmatter = z.object({
  each: list.optional(),
  paginate: z
    .union([
      list.transform((over) => ({ over, size: undefined, pinnedFirst: false })),
      strict({ over: list, size: z.int().min(1).optional(), pinnedFirst: z.boolean().optional() }),
    ])
    .optional(),
});

/**
 * Makes many pages from one file. `each: tags` or `each: data.people` gives a page for each `it.item`;
 * `paginate: collections.post` spreads a list over pages, as `it.pagination`. A file may have both.
 */
export class PaginationPlugin extends withOptions("pagination", schema) implements Plugin {
  protected override setUp(builder: SiteBuilder): void {
    builder.addHelper("allTags", allTags, { pure: true });
  }

  beforeBuildPage(page: Page): void {
    if (page.frontmatter.each !== undefined) page.listed = false;
    // YAML reads `no` as a text.
    if (NO.test(String(page.frontmatter.pinned))) page.frontmatter.pinned = false;
  }

  derivePages(builder: SiteBuilder): void {
    const templates = builder.pages.filter(
      ({ frontmatter }) => frontmatter.each !== undefined || isRequest(frontmatter.paginate),
    );
    const problems: Problem[] = [];
    for (const template of templates.filter((page) => page.frontmatter.each !== undefined))
      template.listed = false;
    for (const template of templates) {
      try {
        const { data, error } = frontmatter.safeParse(template.frontmatter);
        if (!data) throw new BuildError(faultsOf(error.issues).map((message) => ({ message })));
        for (const page of data.each ? pageForEach(template, data.each, builder) : [template]) {
          if (!data.paginate) continue;
          const { over, size = this.settings.size, pinnedFirst } = data.paginate;
          const items = listAt(over, page, builder);
          const inOrder = pinnedFirst
            ? items.toSorted((a, b) => Number(isPinned(b)) - Number(isPinned(a)))
            : items;
          paginate(page, inOrder, size, builder, { over, pinnedFirst });
        }
      } catch (error) {
        if (!(error instanceof BuildError)) throw error;
        const place = builder.placeOf(template, template.frontmatter.each ? "each" : "paginate");
        problems.push(...error.problems.map((problem) => ({ ...problem, ...place })));
      }
    }
    if (problems.length) throw new BuildError(problems);
  }
}

const isPinned = (item: unknown): boolean => item instanceof Page && Boolean(item.frontmatter.pinned);

/** Jekyll and Hugo posts may carry a `paginate` that is a flag or a number. It is not ours. */
function isRequest(paginate: unknown): boolean {
  return typeof paginate === "string" || (typeof paginate === "object" && paginate !== null);
}

function pageForEach(template: Page, path: string, builder: SiteBuilder): Page[] {
  builder.pages.splice(builder.pages.indexOf(template), 1);
  const folder = /\/_?index\.\w+$/i.test(template.filePath)
    ? template.url
    : template.url.replace(/[^/]+\/?$/, "");
  const skipped = [template.frontmatter.eachExcept ?? []].flat();
  const items = listAt(path, template, builder).filter(
    (item) => !skipped.includes(Object(item).name ?? item),
  );
  return items.map((item, index) => {
    const { slug, name, title, id } = Object(item);
    const label = typeof item === "object" ? (title ?? name) : item;
    const piece = slugify(slug ?? label ?? id ?? index + 1);
    const { permalink = `${folder}${piece}/`, eachAliases } = template.frontmatter;
    const aliases = Object.hasOwn(eachAliases ?? {}, piece)
      ? (eachAliases as Record<string, unknown>)[piece]
      : [];
    const page = builder.copyPage(template, {
      frontmatter: { permalink, aliases, eachAliases: undefined },
      data: { item },
    });
    if (label !== undefined) page.frontmatter.title ??= String(label);
    return page;
  });
}

/** `source` says what the list is of, so that a theme can tell on which page a reader's own post belongs. */
function paginate(first: Page, all: unknown[], size: number, builder: SiteBuilder, source: object): void {
  const items = all.filter((item) => !(item instanceof Page) || first.audience.isWithin(item.audience));
  const total = Math.max(1, Math.ceil(items.length / size));
  const { permalink } = first.frontmatter;
  const permalinkOf = (number: number): string | false => {
    if (permalink === false || permalink?.includes("it.pagination")) return permalink;
    const base =
      permalink && /<%|:[a-z]/.test(permalink) ? permalink : escapePath(first.url).replace(/\.html$/, "");
    return `${base}/page/${number}/`;
  };
  const pages = Array.from({ length: total }, (_, index) =>
    index ? builder.copyPage(first, { frontmatter: { permalink: permalinkOf(index + 1) } }) : first,
  );
  for (const [index, page] of pages.entries()) {
    page.data.pagination = {
      items: items.slice(index * size, (index + 1) * size),
      number: index + 1,
      total,
      previous: pages[index - 1],
      next: pages[index + 1],
      first,
      last: pages.at(-1),
      source: { ...source, before: items[index * size - 1] },
    };
  }
}

/** The list that front matter names. A mapping counts as a list of its values. */
function listAt(path: string, page: Page, builder: SiteBuilder): unknown[] {
  const [root, ...keys] = path.split(".");
  if (root === "tags" || root === "collections") {
    const collections = builder.collections({ audience: page.audience, language: page.language });
    return root === "tags"
      ? tagsOf(collections)
      : (collections.get(keys.join(".")) ?? []).filter((other) => other !== page);
  }
  let value = root === "data" ? builder.data : page.data.item;
  for (const key of keys) {
    const names = Object.keys(value ?? {});
    if (!names.includes(key))
      throw new BuildError({ message: `there is no ${path}`, hint: didYouMean(key, names) });
    value = (value as Record<string, unknown>)[key];
  }
  if (Array.isArray(value)) return value;
  if (typeof value !== "object" || !value)
    throw new BuildError({ message: `${path} is not a list`, hint: "Name a list or a mapping." });
  return Object.entries(value).map(([slug, item]) => (typeof item === "object" ? { slug, ...item } : item));
}

interface Tag<Entry> {
  name: string;
  slug: string;
  pages: Entry[];
}

function allTags(this: TemplateContext): Tag<CollectionItem>[] {
  return tagsOf(new Map(Object.entries(this.collections).map(([name, items = []]) => [name, items])));
}

/** Tags that differ only in spelling, such as `Go` and `go`, are one. */
export function tagsOf<Entry>(collections: Map<string, Entry[]>): Tag<Entry>[] {
  const tags = new Map<string, Tag<Entry>>();
  for (const [name, pages] of [...collections]
    .filter(([name]) => name !== "all")
    .sort(([a], [b]) => (a < b ? -1 : 1))) {
    const slug = slugify(name);
    const twin = tags.get(slug);
    const both = twin && new Set([...twin.pages, ...pages]);
    tags.set(slug, {
      name: twin?.name ?? name,
      slug,
      pages: both ? (collections.get("all") ?? []).filter((page) => both.has(page)) : pages,
    });
  }
  return [...tags.values()];
}

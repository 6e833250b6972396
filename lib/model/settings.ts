// The one description of `data/site.yaml`. Its type, its messages, its page in the manual and its JSON Schema come from here.
import * as z from "zod";
import { offsetIn } from "../util/dates.ts";
import { suggest } from "../util/suggest.ts";

/** YAML reads `2024` as a number, which is still a fine title. */
const text = z.union([z.string(), z.number()], "must be text");
const path = z.string("must be a path or a URL, such as /logo.svg");
const label = z.union([text, z.record(z.string(), text)]);
const person = z.union([text, z.looseObject({ name: text.optional(), url: z.string().optional() })]);
const link = z.union([z.string(), z.looseObject({ label, url: z.string() })]);
const links = z.union(
  [link, z.array(link), z.record(z.string(), z.string()), z.record(z.string(), z.array(link))],
  "this is not a link, or a list of links. Write [{ label: About, url: /about/ }]",
);

export type SidebarEntry =
  string | number | { label?: z.output<typeof label>; url?: string; items?: SidebarEntry[] };
const ENTRY = "an entry is a page's file, a folder, { label, url } or { label, items }";
const sidebarEntry: z.ZodType<SidebarEntry> = z.union(
  [
    text,
    z.strictObject({
      label: label.optional(),
      url: z.string().optional(),
      get items() {
        return z.array(sidebarEntry, "must be a list").optional();
      },
    }),
  ],
  ENTRY,
);

const timezone = z.string().superRefine((zone, context) => {
  try {
    offsetIn(zone, 0);
  } catch {
    const near = suggest(zone, Intl.supportedValuesOf("timeZone"));
    context.addIssue(
      `there is no zone "${zone}". ${near ? `Did you mean "${near}"?` : "Write one such as Asia/Tokyo."}`,
    );
  }
});

const setting = <Schema extends z.ZodType>(schema: Schema, description: string, usual?: string) =>
  schema.optional().meta({ description, usual });
const feature = (description: string) =>
  z.boolean("must be true or false").default(false).meta({ description });

const VALUES = {
  theme: setting(z.string(), "`blog`, `docs`, a folder such as `./my-theme`, or an installed package"),
  title: setting(text, "The site's name, for the header, the home page and the feed"),
  description: setting(text, "One line of plain text, for the home page, the feed and search engines"),
  url: setting(
    z.string("must be an address, such as https://example.com"),
    "The site's address",
    "The one that you deploy to",
  ),
  language: setting(
    z.string("must be a language tag, such as de"),
    "The site's language, such as `de`",
    "`en`",
  ),
  languages: setting(
    z.union([z.array(z.string()), z.record(z.string(), z.unknown())], "must be a list such as [en, fr]"),
    "The languages of a site with several, the default first: `[en, fr]`, or `{ en: English, fr: Français }`",
  ),
  timezone: setting(timezone, "The zone of dates that name none, such as `Asia/Tokyo`", "UTC"),
  logo: setting(path, "A picture for the header, such as `/logo.svg`"),
  favicon: setting(
    path,
    "The icon's path or URL",
    "`public/favicon.svg`, `.png` or `.ico`, the logo, or the title's first letter",
  ),
  image: setting(path, "The picture for link previews, where a page has none of its own"),
  accent: setting(
    z.string("must be a colour in quotes"),
    "Any CSS colour. It is made darker or lighter where text would be hard to read",
  ),
  stylesheet: setting(
    z.union([path, z.array(path)], "must be a path such as /my.css, or a list of them"),
    "A stylesheet of your own, or a list of them, loaded after the theme's",
  ),
  author: setting(
    z.union([person, z.array(person)], "must be a name, or { name, url }"),
    "A name, or `{ name, url }`",
  ),
  menu: setting(
    links,
    "The header's links, as a list of `{ label, url }`. A `url` may be a page's file. A draft is left out",
    "In a blog, the archive and the tags",
  ),
  social: setting(links, "Links to you elsewhere, as in `menu`, or as bare URLs and email addresses"),
  footer: setting(text, "Markdown, or `false` for none", "A copyright line"),
  intro: setting(
    text,
    "Markdown for a blog's home page, where there is no `site/index.md`, or `false` for none",
    "The description",
  ),
  editUrl: setting(
    z.string("must be a URL, such as https://github.com/you/site/edit/main/src/site/"),
    'What stands before a page\'s path under `site/` in its "Edit this page" link',
  ),
  repository: setting(
    z.string("must be a URL, such as https://github.com/you/site"),
    "Where the header's link to the sources leads, or `false` for no link",
    "The repository that `editUrl` names",
  ),
  sidebar: setting(
    z.array(sidebarEntry, `must be a list, in which ${ENTRY}`),
    "Pages' files, folders, `{ label, url }` and `{ label, items }`",
    "The folders",
  ),
  sidebarLocks: setting(
    z.boolean("must be true or false"),
    "Whether a visitor who is signed out sees the private entries of `sidebar`, each with a lock",
    "`true`",
  ),
  redirects: setting(
    z.record(
      z.string().startsWith("/"),
      z.string("must be a path"),
      "must be old paths, each with its new one: { /old/: /new/ }",
    ),
    "`{ /old/: /new/ }`, for pages with no file to hold an alias, such as a tag's",
  ),
  feedAliases: setting(
    z.union([z.string(), z.array(z.string())], "must be a list of paths"),
    "Old paths of the feed, which redirect to it",
  ),
};

const FEATURES = {
  search: feature("The search box"),
  schemeSwitch: feature("A choice of light, dark and automatic"),
  copyButtons: feature("A button that copies a block of code"),
  headingLinks: feature("Headings that link to themselves"),
  captions: feature('A picture\'s title, as in `![Alt](a.jpg "Title")`, shown below it'),
  diagrams: feature("`mermaid` fences drawn as pictures"),
  enlargePictures: feature("A click shows a large picture or diagram at its full size"),
  linkIcons: feature("Icons on the links to the repository and to well-known sites"),
  markdownTwins: feature(
    "Each Markdown page as Markdown too, such as `/a.md` for `/a/`, and `/llms.txt`, which lists them",
  ),
  openGraph: feature("Tags for link previews"),
  draftBadge: feature("Under `--drafts`, a badge on drafts and future posts"),
  toc: feature("A table of contents, which a blog shows only on long posts. A page can set `toc` for itself"),
  posts: feature(
    "A list for each top folder of posts. If no page is a post by its folder or its tags, every dated page is one",
  ),
  covers: feature("A post's cover picture"),
  authors: feature("A post's authors"),
  readingTime: feature("How long a post takes to read"),
  updated: feature("The date of a post's last change"),
  archive: feature("`/archive/`, and the link to it"),
  tags: feature("`/tags/`, a page for each tag, the links to them, and tags as categories in the feed"),
  tagFeeds: feature("A feed of summaries for each tag, such as `/tags/go/feed.xml`"),
  related: feature("Up to three posts that share tags"),
  jsonLd: feature("Structured data for search engines"),
  sharedSidebar: feature(
    "The sidebar is stored once, and a script draws each reader's own. Without it, each page holds a sidebar",
  ),
  lastUpdated: feature("The date of a page's last change: its `updated`, or else its last commit's"),
  owners: feature("A page's `owner`, or else those that `CODEOWNERS` names, and a link to its history"),
  showUntranslated: feature("A page with no translation shows the first language's text, with a notice"),
};

/** Keys that it does not know stay the site's own data. */
export const siteSchema = z.looseObject({ ...VALUES, ...FEATURES });

export type SiteSettings = Partial<z.output<typeof siteSchema>>;
/** A setting that is on or off. It is off, unless the theme's manifest or the site turns it on. */
export type Feature = keyof typeof FEATURES;
export const FEATURE_NAMES = Object.keys(FEATURES) as Feature[];

/** A theme's `theme.yaml`. */
export const manifestSchema = z.strictObject({
  /** The theme that lies under this one. */
  extends: z.string().optional(),
  /** The keys in config.ts of the plugins that its templates can't do without. */
  needs: z.array(z.string()).default([]),
  features: z.array(z.enum(FEATURE_NAMES)).default([]),
  /** Settings that apply where the site gives none. The theme's own keys go here too. */
  defaults: z.record(z.string(), z.unknown()).default({}),
});
export type Manifest = z.output<typeof manifestSchema>;

import { posix } from "node:path";
import type { Data } from "../../lib/util/values.ts";
import { packagedFiles } from "../starter.ts";
import type { Folder } from "./Folder.ts";
import { toYaml } from "./frontmatter.ts";
import { madePage, type OldPage, type OldSite, recordOf } from "./OldSite.ts";
import { writePage } from "./pages.ts";
import { Sharing } from "./Sharing.ts";
import { Converter } from "./text/Converter.ts";
import { Claims } from "./urls.ts";

const LOOPS_OVER_POSTS =
  /\{%-?\s*(?:for \w+ in|set \w+ =) (?:site\.posts|paginator\.posts|collections\.(?:\w*posts?|blog)\b|pagination\.items)/i;
const LAYOUTS = {
  "includes/list.eta": `---
layout: page
---
<%~ it.content -%>
<%~ include("posts", { posts: it.pagination.items }) -%>
<%~ include("pager", { newer: it.pagination.previous, older: it.pagination.next }) -%>
`,
  "includes/section.eta": `---
layout: page
---
<% const folder = it.page.filePath.replace(/(\\/_?index)?\\.\\w+$/, "/") -%>
<%~ it.content -%>
<ul>
<% for (const { href, filePath, frontmatter } of it.collections.all) { -%>
<% if (href && filePath.startsWith(folder) && filePath !== it.page.filePath) { -%>
<li><a href="<%= href %>"><%= frontmatter.title ?? href %></a></li>
<% } -%>
<% } -%>
</ul>
`,
};
const PARTIAL =
  "<% /* Its arguments are on `it`, and those with no name in `it.args`. */ -%>\n<%~ it.content -%>\n";

/** The new source folder for an old site, in memory. */
export class NewSite {
  /** By path. A function reads a file that is copied as it is. */
  readonly files = new Map<string, string | Buffer | (() => Buffer | undefined)>();
  readonly #old: OldSite;
  readonly #folder: Folder;
  readonly #claims: Claims;
  readonly #starter = new Map(packagedFiles("starters/blog"));

  constructor(old: OldSite, folder: Folder) {
    this.#old = old;
    this.#folder = folder;
    this.#claims = new Claims(folder.report);
    old.pages = old.pages.filter((page) => this.#sortOut(page));
    this.#addStarter();
    this.#claims.settle(old);
    for (const [path, from] of old.files) this.#copy(path, from);
    for (const [path, value] of old.data ?? []) this.files.set(this.#freeDataPath(path), toYaml(value));
    const homes = [...new Set(["/", ...(old.facts.languages ?? []).map((code) => `/${code}/`)])].filter(
      (home) => old.pages.some(({ url }) => this.#homeOf(url) === home),
    );
    const menus = homes.map((home) => [home, this.#addLists(home)] as const);
    this.#addPages();
    this.#addFacts(menus);
  }

  /** Whether a page is one still. Feeds, sitemaps and lists of tags give way to ours. */
  #sortOut(page: OldPage): boolean {
    const { url, body, from } = page;
    // Front matter that could not be read may have said that it is a draft.
    page.draft ||= "old_front_matter" in page.data;
    const setAside = (why: string): boolean => {
      if (from) this.#old.files.set(`unconverted/${from}`, from);
      if (from) this.#folder.report.add("template", from, why);
      return false;
    };
    const hasTags = /\{[{%]/.test(body);
    if (url && !/\/$|\.html?$|\/[^.]*$|\.\d+$/.test(url)) {
      if (/<(feed|rss)[\s>]/.test(body)) this.#old.feeds.push(url);
      if (hasTags || /\.s[ac]ss$/.test(from))
        return setAside(
          /<(feed|rss|urlset)[\s>]/.test(body)
            ? "the starter makes its own"
            : `nothing answers at ${url} now`,
        );
      this.files.set(`public${url}`, body);
      this.#claims.claim(url);
      return false;
    }
    if (
      url === `${this.#homeOf(url)}tags/` ||
      (hasTags && /^\/tags?\/[^/]+\/$/.test(url) && !page.to.endsWith(".md"))
    )
      return setAside("the starter makes its own");
    if (
      this.#old.dialect === "liquid" &&
      !page.isPost &&
      !page.to.endsWith(".md") &&
      LOOPS_OVER_POSTS.test(body)
    ) {
      setAside("it is now the starter's list of posts");
      Object.assign(page, { body: "", lists: "posts" });
    }
    // So that what its folder's pages share does not reach a list.
    const outside = page.to.replace(/\/_?index(\.\w+)$/, "$1");
    const stemOf = (path: string): string => path.replace(/\.\w+$/, "");
    const isFree = (): boolean => !this.#old.pages.some(({ to }) => stemOf(to) === stemOf(outside));
    if (page.lists && isFree() && url !== this.#homeOf(url)) page.to = outside;
    return true;
  }

  #homeOf(url: string): string {
    return (
      (this.#old.facts.languages ?? []).map((code) => `/${code}/`).find((home) => url.startsWith(home)) ?? "/"
    );
  }

  /** Where the old site has a file at the URL of the starter's stylesheet, the starter's moves. */
  #addStarter(): void {
    const clashes = this.#old.files.has("public/css/site.css") || this.files.has("public/css/site.css");
    for (const [path, content] of this.#starter) {
      if (
        !/^(includes|public|data\/words)\//.test(path) ||
        (this.#old.files.has(path) && path !== "public/css/site.css")
      )
        continue;
      const moved = (text: string): string =>
        clashes ? text.replace("css/site.css", "css/starter.css") : text;
      this.files.set(moved(path), moved(String(content)));
    }
    for (const [path, content] of Object.entries(LAYOUTS)) this.files.set(path, content);
  }

  #copy(path: string, from: string): void {
    this.#folder.used.add(from);
    // A build would compile these, or fail to.
    const isSource = /^(public|site)\/.*\.(s[ac]ss|tsx?)$/.test(path);
    const isUnreadable =
      path.startsWith("data/") && (!/\.(ya?ml|json|toml|[ct]sv)$/.test(path) || !this.#folder.isData(from));
    if (isSource || isUnreadable) this.#folder.report.add("template", from, "it is not published as it is");
    const to = isSource || isUnreadable ? `unconverted/${from}` : this.#freeDataPath(path);
    this.files.set(to, () => this.#folder.attempt(from, () => this.#folder.bytes(from)));
  }

  #freeDataPath(path: string): string {
    const free = path.replace(/^data\/(site|words)(?=[./])/, "data/old_$1");
    if (free !== path) this.#folder.report.add("key", path, `it is now ${free}`);
    return free;
  }

  /** Adds the list of posts, the tag pages and the 404 page, where the site lacks them. Returns the menu. */
  #addLists(home: string): Data[] {
    const { pages, tagLists = [] } = this.#old;
    const own = pages.filter(({ url, draft }) => url && !draft && this.#homeOf(url) === home);
    const posts = own.filter(({ isPost }) => isPost);
    const add = (name: string, url: string, values: Data, lists?: OldPage["lists"]): void => {
      if (this.#claims.claim(url)) pages.push(madePage(home.slice(1) + name, url, values, lists));
    };
    for (const page of own.filter(({ lists }) => lists === "folder")) {
      const folder = page.url === home ? home.slice(1) : page.to.replace(/(\/_?index)?\.\w+$/, "/");
      if (posts.length && posts.every(({ to }) => to.startsWith(folder))) page.lists = "posts";
    }
    add("index.md", home, {}, posts.length ? "posts" : "folder");
    for (const name of ["blog", "all-posts"])
      if (posts.length && !pages.some(({ lists, url }) => lists === "posts" && this.#homeOf(url) === home))
        add(`${name}.md`, `${home}${name}/`, { title: "Blog" }, "posts");
    if (home === "/" && this.#claims.claim("/404.html"))
      this.files.set("site/404.md", "# Nothing here\n\nThere is no page at this address.\n");

    const eachAliases = this.#claims.tagAliases(this.#old, home, (url) => this.#homeOf(url) === home);
    this.#claims.claim(`${home}tags/`);
    const aliases = this.#claims.aliases(tagLists.filter((url) => this.#homeOf(url) === home));
    for (const [name, more] of [
      ["index", aliases.length && { aliases }],
      ["tag", Object.keys(eachAliases).length && { eachAliases }],
    ] as const)
      this.files.set(
        `site${home}tags/${name}.eta`,
        String(this.#starter.get(`site/tags/${name}.eta`)).replace(
          "\n---\n",
          () => `\n${more ? toYaml(more) : ""}---\n`,
        ),
      );

    const top = pages.filter(
      ({ url, draft, isPost, values }) =>
        !draft &&
        !isPost &&
        url.startsWith(home) &&
        this.#homeOf(url) === home &&
        /^[^/]+(\/|(?<!404)\.html)$/.test(url.slice(home.length)) &&
        typeof values.title === "string",
    );
    const links = top
      .sort((a, b) => Number(Boolean(b.lists)) - Number(Boolean(a.lists)))
      .slice(0, 3)
      .map(({ url, values }) => ({ label: values.title, url }));
    return [
      ...links,
      ...(own.some(({ tags }) => tags.length) ? [{ label: "Tags", url: `${home}tags/` }] : []),
    ];
  }

  #addPages(): void {
    const { pages, pageSize = 10, facts } = this.#old;
    const { report } = this.#folder;
    const converter = new Converter(this.#old, report);
    const taken = new Set(this.files.keys());
    for (const page of pages) {
      while (taken.has(`site/${page.to}`)) page.to = page.to.replace(/\.\w+$/, "-2$&");
      taken.add(`site/${page.to}`);
    }
    const sharing = new Sharing(pages);
    for (const page of pages) {
      page.aliases = page.url && !page.draft ? this.#claims.aliases(page.aliases, page.from) : page.aliases;
      if (page.lists)
        page.values = {
          ...page.values,
          title: page.values.title ?? (page.url === this.#homeOf(page.url) ? facts.title : undefined),
        };
      const extra =
        page.lists === "posts"
          ? { layout: "list", paginate: { over: "collections.post", size: pageSize } }
          : page.lists
            ? { layout: "section" }
            : {};
      const text = this.#folder.attempt(page.from, () =>
        writePage(page, sharing.inheritedBy(page.to), extra, converter, report),
      );
      if (text !== undefined) this.files.set(`site/${page.to}`, text);
    }
    for (const [folder, values] of sharing.defaults)
      this.files.set(posix.join("site", folder, "_defaults.yaml"), toYaml(values));
    for (const name of converter.partials) this.files.set(`includes/shortcodes/${name}.eta`, PARTIAL);
  }

  #addFacts(menus: (readonly [home: string, menu: Data[]])[]): void {
    const { facts, feeds } = this.#old;
    const text = (value: unknown): string | undefined =>
      (typeof value === "string" && value.trim()) || undefined;
    const { languages } = facts;
    const menu = languages
      ? Object.fromEntries(
          menus.map(([home, links]) => [home === "/" ? languages[0] : home.slice(1, -1), links]),
        )
      : menus[0]?.[1];
    for (const [home] of menus) this.#claims.claim(`${home}feed.xml`);
    const feedAliases = this.#claims.aliases(feeds).map((url) => url.replaceAll("#", "%23"));
    const site = {
      title: text(facts.title) ?? "My site",
      description: text(facts.description),
      url: /^https?:\/\/(?!localhost)/.test(String(facts.url)) ? facts.url : undefined,
      author: text(facts.author) ?? text(recordOf(facts.author).name),
      language: text(facts.language)?.replace("_", "-") ?? "en",
      languages: languages?.filter((code) => code in (menu ?? {})),
      menu,
      feedAliases: feedAliases.length ? feedAliases : undefined,
    };
    this.files.set("data/site.yaml", toYaml(site));
  }
}

import { posix } from "node:path";
import type { Folder } from "./Folder.ts";
import { toYaml } from "./frontmatter.ts";
import { hidingOf } from "./hidden.ts";
import { hostFilesOf } from "./netlify.ts";
import type { OldPage, OldSite } from "./OldSite.ts";
import { writePage } from "./pages.ts";
import { Sharing } from "./Sharing.ts";
import { settingsOf } from "./settings.ts";
import { Converter } from "./text/Converter.ts";
import { gap } from "./text/lines.ts";
import { Claims } from "./urls.ts";

const LOOPS_OVER_POSTS =
  /\{%-?\s*(?:for \w+ in|set \w+ =) (?:site\.posts|paginator\.posts|collections\.(?:\w*posts?|blog)\b|pagination\.items)/i;
const partialFor = (name: string): string =>
  `<% /* Its arguments are on \`it\`, and those with no name in \`it.args\`. */ -%>\n${gap(name)}<%~ it.content -%>\n`;

/** The new source folder for an old site, in memory. */
export class NewSite {
  /** By path. A function reads a file that is copied as it is. */
  readonly files = new Map<string, string | Buffer | (() => Buffer | undefined)>();
  readonly #old: OldSite;
  readonly #folder: Folder;
  readonly #claims: Claims;

  constructor(old: OldSite, folder: Folder) {
    this.#old = old;
    this.#folder = folder;
    this.#claims = new Claims(folder.report);
    old.pages = old.pages.filter((page) => this.#sortOut(page));
    this.#claims.settle(old);
    for (const [path, from] of old.files) this.#copy(path, from);
    for (const [name, text] of Object.entries(hostFilesOf(folder))) {
      // The site's own file comes first, as on Netlify.
      const own = old.files.get(`public/${name}`);
      if (text) this.files.set(`public/${name}`, own ? `${folder.text(own).trimEnd()}\n${text}` : text);
    }
    for (const [path, value] of old.data ?? []) this.files.set(this.#freeDataPath(path), toYaml(value));
    const homes = [...new Set(["/", ...(old.facts.languages ?? []).map((code) => `/${code}/`)])].filter(
      (home) => old.pages.some(({ url }) => this.#homeOf(url) === home),
    );
    const redirects = Object.assign({}, ...homes.map((home) => this.#addLists(home)));
    this.#addPages();
    for (const home of homes) this.#claims.claim(`${home}feed.xml`);
    const feedAliases = old.pages.some(({ date }) => date)
      ? this.#claims.aliases(old.feeds).map((url) => url.replaceAll("#", "%23"))
      : [];
    this.files.set("data/site.yaml", toYaml(settingsOf(old, homes, { feedAliases, redirects })));
  }

  /** Whether a page is one still. Feeds, sitemaps and lists of tags give way to ours. */
  #sortOut(page: OldPage): boolean {
    const { url, body, from } = page;
    // Front matter that could not be read may have said that it is a draft.
    page.draft ||= "old_front_matter" in page.data;
    const { draft, ...hiding } = hidingOf(page);
    page.draft ||= Boolean(draft);
    page.front = { ...page.front, ...hiding };
    if (from && (page.draft || Object.keys(hiding).length))
      this.#folder.report.add("held", from, page.draft ? "draft: true" : toYaml(hiding));
    const setAside = (why: string): boolean => {
      if (from) this.#old.files.set(`unconverted/${from}`, from);
      if (from) this.#folder.report.add("template", from, why);
      return false;
    };
    const hasTags = /\{[{%]/.test(body);
    if (url && !/\/$|\.html?$|\/[^.]*$|\.\d+$/.test(url)) {
      // Its layout wrote all of it.
      const isOnlyLayout = !body.trim() && Boolean(page.values.layout);
      if (isOnlyLayout && /\.(xml|rss|atom)$/.test(url) && !url.includes("sitemap")) {
        this.#old.feeds.push(url);
        return setAside("it now leads to the feed");
      }
      if (page.draft) return setAside("it is a draft");
      if (/<(feed|rss)[\s>]/.test(body)) this.#old.feeds.push(url);
      if (hasTags || isOnlyLayout || /\.s[ac]ss$/.test(from))
        return setAside(
          /<(feed|rss|urlset)[\s>]/.test(body) ? "the build makes its own" : `nothing answers at ${url} now`,
        );
      this.files.set(`public${url}`, body);
      this.#claims.claim(url);
      return false;
    }
    const isOfTags =
      hasTags &&
      /^\/(tags?\/([^/]+\/)?)$/.test(url.slice(this.#homeOf(url).length - 1)) &&
      !page.to.endsWith(".md");
    if (isOfTags && this.#old.theme !== "docs") return setAside("the theme makes its own");
    if (
      this.#old.dialect === "liquid" &&
      !page.isPost &&
      !page.to.endsWith(".md") &&
      LOOPS_OVER_POSTS.test(body)
    ) {
      setAside("it is now the theme's list of posts");
      Object.assign(page, { body: "", lists: "posts" });
    }
    return true;
  }

  #homeOf(url: string): string {
    return (
      (this.#old.facts.languages ?? []).map((code) => `/${code}/`).find((home) => url.startsWith(home)) ?? "/"
    );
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

  /** Skips old list pages, such as the archive, that the theme generates. Returns the redirects to its pages of tags. */
  #addLists(home: string): Record<string, string> {
    const { pages, tagLists = [], theme } = this.#old;
    const own = pages.filter(({ url, draft }) => url && !draft && this.#homeOf(url) === home);
    const posts = own.filter(({ isPost }) => isPost);
    const stems = new Set(pages.map(({ to }) => to.replace(/\.\w+$/, "")));
    for (const page of own.filter(({ lists }) => lists)) {
      const folder = page.to.replace(/(\/_?index)?\.\w+$/, "");
      if (page.url === home || theme === "docs" || page.url.startsWith(`${home}tags/`))
        page.lists = undefined;
      else if (posts.length && posts.every(({ to }) => to.startsWith(`${folder}/`))) page.lists = "posts";
      // `blog/_index.md` becomes `blog.md`, so that the list does not inherit the posts' `blog/_defaults.yaml`.
      if (page.lists === "posts" && !stems.has(folder)) page.to = page.to.replace(/\/_?index(\.\w+)$/, "$1");
    }
    this.#old.pages = pages.filter(
      (page) => page.url !== home || page.body.trim() || page.aliases.length || page.front?.hero,
    );
    if (theme === "docs") {
      const lost = this.#old.tagUrls.length ? [...tagLists, ...this.#old.tagUrls.map(([url]) => url)] : [];
      for (const url of lost.filter((url) => !this.#claims.has(url)))
        this.#folder.report.add("url", url, "the docs theme has no pages for tags");
      return {};
    }
    const redirects = this.#claims.tagRedirects(this.#old, home, (url) => this.#homeOf(url) === home);
    this.#claims.claim(`${home}tags/`);
    for (const url of this.#claims.aliases(tagLists.filter((url) => this.#homeOf(url) === home)))
      redirects[url] = `${home}tags/`;
    return redirects;
  }

  #addPages(): void {
    const { pages, pageSize = 10 } = this.#old;
    const { report } = this.#folder;
    const converter = new Converter(this.#old, report);
    const taken = new Set(this.files.keys());
    for (const page of pages) {
      while (taken.has(`site/${page.to}`)) page.to = page.to.replace(/\.\w+$/, "-2$&");
      taken.add(`site/${page.to}`);
    }
    const sharing = new Sharing(pages, this.#old.theme !== "docs");
    for (const page of pages) {
      page.aliases = page.url && !page.draft ? this.#claims.aliases(page.aliases, page.from) : page.aliases;
      const extra = {
        ...page.front,
        ...(page.lists === "posts" && { paginate: { over: "collections.post", size: pageSize } }),
      };
      const text = this.#folder.attempt(page.from, () =>
        writePage(page, sharing.inheritedBy(page.to), extra, converter, report),
      );
      if (text !== undefined) this.files.set(`site/${page.to}`, text);
    }
    for (const [folder, values] of sharing.defaults)
      this.files.set(posix.join("site", folder, "_defaults.yaml"), toYaml(values));
    for (const name of converter.partials)
      this.files.set(`includes/shortcodes/${name}.eta`, partialFor(name));
  }
}

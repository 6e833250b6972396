import { slugify } from "../../lib/internal.ts";
import { fileOfUrl, pageUrl, readPath } from "../../lib/util/urls.ts";
import type { OldSite } from "./OldSite.ts";
import type { Report } from "./Report.ts";

/** Gives each URL to one page, file or redirect, so that the new site builds. What loses one is reported. */
export class Claims {
  readonly #owners = new Map<string, string>();
  readonly #report: Report;

  constructor(report: Report) {
    this.#report = report;
  }

  has(url: string): boolean {
    return this.#owners.has(fileOfUrl(url));
  }

  /** Whether `owner` got it. With no owner, losing is expected and not reported. */
  claim(url: string, owner = ""): boolean {
    const rival = this.#owners.get(fileOfUrl(url));
    if (rival === undefined) this.#owners.set(fileOfUrl(url), owner);
    else if (owner && rival !== owner)
      this.#report.add("url", owner, `${url} is taken by ${rival || "one of the theme's pages"}`);
    return rival === undefined;
  }

  /** Those of some old paths that are free to redirect. */
  aliases(paths: string[], owner = ""): string[] {
    return [...new Set(paths)].filter((written) => {
      try {
        const path = readPath(written.replace(/#(?=\/|$)/g, "%23"));
        return !this.has(path) && !this.has(`${path}/`) && this.claim(pageUrl(path), owner);
      } catch {
        this.#report.add("url", owner, `${written} can't be a redirect`);
        return false;
      }
    });
  }

  /** Pages first, then files. A page that loses its URL is kept, with no output. */
  settle(site: OldSite): void {
    for (const page of site.pages.filter(({ url, draft }) => url && !draft)) {
      // A host serves `/about` from `about.html`. Here it is a folder, and both spellings lead there.
      if (!/\/$|\.[a-z][a-z\d]*$/i.test(page.url)) {
        page.aliases.push(`${page.url}.html`);
        page.url += "/";
      }
      if (!this.claim(page.url, page.from || page.to)) page.url = "";
    }
    for (const [path, from] of site.files)
      if (/^(public|site)\//.test(path) && !this.claim(path.replace(/^\w+/, ""), from))
        site.files.delete(path);
  }

  /** From each old URL of a tag under `home` to its new page. */
  tagRedirects(
    { tagUrls, pages }: OldSite,
    home: string,
    isOurs: (url: string) => boolean,
  ): Record<string, string> {
    const slugs = new Set(
      pages.filter(({ draft, url }) => !draft && isOurs(url)).flatMap(({ tags }) => tags.map(slugify)),
    );
    slugs.delete("post");
    for (const slug of slugs) this.claim(`${home}tags/${slug}/`);
    const free = tagUrls.filter(
      ([url, name]) => isOurs(url) && slugs.has(slugify(name)) && this.aliases([url]).length,
    );
    return Object.fromEntries(
      free.map(([url, name]) => [url.replaceAll("#", "%23"), `${home}tags/${slugify(name)}/`]),
    );
  }
}

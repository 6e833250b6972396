// What surrounds the posts. A blog has bylines, neighbours, highlighting, a list and a list for each tag in
// pages of 10 with excerpts, a feed, a sitemap and a search index. A plain site has one layout and a home page of links.

const document = (title: string, main: string): string =>
  `<!doctype html><html lang="en"><head><meta charset="utf-8"><title>${title}</title></head><body><h1>${title}</h1><main>${main}</main></body></html>\n`;

const hugoLink = '<a href="{{ .RelPermalink }}">{{ .Title }}</a>';
const hugoByline = `<p><time>{{ .Date.Format "January 2, 2006" }}</time>{{ range .Params.tags }}<a href="/tags/{{ urlize . }}/">{{ . }}</a>{{ end }}</p>`;
const hugoList = (pages: string): string =>
  document(
    "{{ .Title }}",
    `<ul>{{ range ${pages} }}<li>${hugoLink}${hugoByline}<p>{{ .Summary }}</p></li>{{ end }}</ul>`,
  );

export const SITES = {
  blog: {
    pages: "src/site/posts",
    files: { "src/data/site.yaml": "theme: blog\ntitle: Bench\nurl: https://example.com\n" },
  },
  hugoBlog: {
    pages: "content/posts",
    files: {
      "config.json": JSON.stringify({
        baseURL: "https://example.com/",
        rssLimit: 20,
        summaryLength: 35,
        taxonomies: { tag: "tags" },
        markup: { highlight: { noClasses: false } },
        outputs: { home: ["HTML", "RSS", "JSON"], section: ["HTML"], taxonomy: ["HTML"], term: ["HTML"] },
      }),
      "layouts/_default/single.html": document(
        "{{ .Title }}",
        `${hugoByline}{{ .Content }}{{ with .Prev }}${hugoLink}{{ end }}{{ with .Next }}${hugoLink}{{ end }}`,
      ),
      "layouts/_default/list.html": hugoList(".Paginator.Pages"),
      "layouts/_default/terms.html": document("Tags", `{{ range .Pages }}${hugoLink}{{ end }}`),
      "layouts/index.html": hugoList("first 3 site.RegularPages"),
      "layouts/index.json":
        '[{{ range $n, $page := site.RegularPages }}{{ if $n }},{{ end }}{{ dict "url" .RelPermalink "title" .Title "text" .Plain | jsonify }}{{ end }}]',
    },
  },
  paperMod: {
    pages: "content/posts",
    files: {
      "config.json": JSON.stringify({
        baseURL: "https://example.com/",
        title: "Bench",
        rssLimit: 20,
        taxonomies: { tag: "tags" },
        markup: { highlight: { noClasses: false } },
        outputs: { home: ["HTML", "RSS", "JSON"] },
        params: { ShowReadingTime: true, ShowPostNavLinks: true, ShowToc: true, ShowCodeCopyButtons: true },
      }),
      "content/archives.md": "---\ntitle: Archive\nlayout: archives\n---\n",
      "content/search.md": "---\ntitle: Search\nlayout: search\n---\n",
    },
  },
  docs: {
    pages: "src/site",
    files: { "src/data/site.yaml": "theme: docs\ntitle: Bench\nurl: https://example.com\n" },
  },
  mdBook: { pages: "src", files: { "book.toml": '[book]\ntitle = "Bench"\n' } },
  plain: {
    pages: "src/site/posts",
    files: {
      "src/includes/post.eta": document("<%= it.title %>", "<%~ it.content %>"),
      "src/site/index.eta":
        '---\ntitle: Home\nlayout: post\n---\n<% for (const post of it.collections.post) { %><a href="<%= post.url %>"><%= post.frontmatter.title %></a><% } %>',
    },
  },
  hugoPlain: {
    pages: "content/posts",
    files: {
      "layouts/_default/single.html": document("{{ .Title }}", "{{ .Content }}"),
      "layouts/index.html": document("Home", `{{ range site.RegularPages }}${hugoLink}{{ end }}`),
      "config.json": JSON.stringify({
        baseURL: "/",
        disableKinds: ["404", "RSS", "section", "sitemap", "taxonomy", "term"],
        markup: { highlight: { codeFences: false } },
      }),
    },
  },
};

export type SiteName = keyof typeof SITES;

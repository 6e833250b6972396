// What surrounds the posts. A blog has bylines, neighbours, highlighting, a list and a list for each tag in
// pages of 10 with excerpts, a feed and a sitemap. A plain site has one layout and a home page of links.

const document = (title: string, main: string): string =>
  `<!doctype html><html lang="en"><head><meta charset="utf-8"><title>${title}</title></head><body><h1>${title}</h1><main>${main}</main></body></html>\n`;

const hugoLink = '<a href="{{ .RelPermalink }}">{{ .Title }}</a>';
const hugoByline = `<p><time>{{ .Date.Format "January 2, 2006" }}</time>{{ range .Params.tags }}<a href="/tags/{{ urlize . }}/">{{ . }}</a>{{ end }}</p>`;
const hugoList = (pages: string): string =>
  document(
    "{{ .Title }}",
    `<ul>{{ range ${pages} }}<li>${hugoLink}${hugoByline}<p>{{ .Summary }}</p></li>{{ end }}</ul>`,
  );

const njkLink = (post: string): string => `<a href="{{ ${post}.url }}">{{ ${post}.data.title }}</a>`;
const njkByline = (date: string, tags: string): string =>
  `<p><time>{{ ${date} | day }}</time>{% for tag in ${tags} %}<a href="/tags/{{ tag }}/">{{ tag }}</a>{% endfor %}</p>`;
const njkList = (over: string, permalink: string): string =>
  `---\npagination: { data: collections.${over}, size: 1, alias: list }\npermalink: "${permalink}"\neleventyImport: { collections: [post] }\n---\n${document("Posts", `<ul>{% for post in list.posts %}<li>${njkLink("post")}${njkByline("post.date", "post.data.tags")}<p>{{ post.content | excerpt }}</p></li>{% endfor %}</ul>`)}`;

export const SITES = {
  // On top of the starter's layouts and lists.
  blog: {
    posts: "src/site/posts",
    files: {
      "src/data/site.yaml": "title: Bench\nurl: https://example.com\nsearch: false\n",
      "src/site/index.eta":
        '---\nlayout: base\n---\n<%~ include("posts", { posts: it.collections.post.slice(0, 3) }) %>',
      "src/site/blog.eta":
        '---\ntitle: Blog\nlayout: page\npaginate: collections.post\n---\n<%~ include("posts", { posts: it.pagination.items }) %>',
    },
  },
  hugoBlog: {
    posts: "content/posts",
    files: {
      "config.json": JSON.stringify({
        baseURL: "https://example.com/",
        rssLimit: 20,
        summaryLength: 35,
        taxonomies: { tag: "tags" },
        markup: { highlight: { noClasses: false } },
        outputs: { home: ["HTML", "RSS"], section: ["HTML"], taxonomy: ["HTML"], term: ["HTML"] },
      }),
      "layouts/_default/single.html": document(
        "{{ .Title }}",
        `${hugoByline}{{ .Content }}{{ with .Prev }}${hugoLink}{{ end }}{{ with .Next }}${hugoLink}{{ end }}`,
      ),
      "layouts/_default/list.html": hugoList(".Paginator.Pages"),
      "layouts/_default/terms.html": document("Tags", `{{ range .Pages }}${hugoLink}{{ end }}`),
      "layouts/index.html": hugoList("first 3 site.RegularPages"),
    },
  },
  eleventyBlog: {
    posts: "posts",
    files: {
      "eleventy.config.mjs": `import highlight from "@11ty/eleventy-plugin-syntaxhighlight";
        import { feedPlugin } from "@11ty/eleventy-plugin-rss";
        export default (config) => {
          config.addPlugin(highlight);
          config.addPlugin(feedPlugin, { outputPath: "/feed.xml", collection: { name: "post", limit: 20 }, metadata: { base: "https://example.com/" } });
          const format = new Intl.DateTimeFormat("en-US", { dateStyle: "long" });
          config.addFilter("day", (date) => format.format(date));
          config.addFilter("excerpt", (html) => /<p>(.*?)<\\/p>/s.exec(html)[1].replace(/<[^>]+>/g, "").slice(0, 200));
          const inPages = (path, posts) => Array.from({ length: Math.ceil(posts.length / 10) }, (_, n) => ({ url: path + n + "/", posts: posts.slice(n * 10, n * 10 + 10) }));
          config.addCollection("lists", (all) => [
            ...inPages("/blog/", all.getFilteredByTag("post")),
            ...[...new Set(all.getAll().flatMap(({ data }) => data.tags ?? []))].flatMap((tag) => inPages("/tags/" + tag + "/", all.getFilteredByTag(tag))),
          ]);
        };`,
      "_includes/post.njk": document(
        "{{ title }}",
        `${njkByline("page.date", "tags")}{{ content | safe }}{% set older = collections.post | getPreviousCollectionItem %}{% set newer = collections.post | getNextCollectionItem %}${njkLink("older")}${njkLink("newer")}`,
      ),
      "lists.njk": njkList("lists", "{{ list.url }}"),
      "sitemap.njk":
        "---\npermalink: /sitemap.xml\n---\n<urlset>{% for page in collections.all %}<url><loc>{{ page.url }}</loc></url>{% endfor %}</urlset>",
    },
  },
  plain: {
    posts: "src/site/posts",
    files: {
      "src/includes/post.eta": document("<%= it.title %>", "<%~ it.content %>"),
      "src/site/index.eta":
        '---\ntitle: Home\nlayout: post\n---\n<% for (const post of it.collections.post) { %><a href="<%= post.url %>"><%= post.frontmatter.title %></a><% } %>',
    },
  },
  hugoPlain: {
    posts: "content/posts",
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

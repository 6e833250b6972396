import { PNG, page } from "./site.ts";

const toml = (frontmatter, body = "") => `+++\n${frontmatter}\n+++\n${body}`;

const JEKYLL_CONTENT = {
  "_posts/2020-01-31-late-night.md": page(
    "title: Late\ndate: 2020-01-31 23:30:00 -0800\ntags: one two\nredirect_from: [/was/, /was-too.html]",
    "Text",
  ),
  "_posts/2020-03-01-Zoneless.markdown": page(
    "date: 2020-03-01 02:00:00\ncategories: [Big Things, misc]",
    "Text",
  ),
  "_posts/2020-4-5-own slug.md": page("slug: Chosen One\ncategory: notes", "Text"),
  "_posts/2020-05-06-v1.2-out.md": page("date: 2020-05-06 22:00", "Text"),
  "_posts/2020-06-07-hidden.md": page("published: false"),
  "work/_posts/2021-02-03-in-a-folder.html": page("title: Folder", "<p>Text</p>"),
  "_drafts/idea.md": page("title: Idea"),
  "_guides/deep/first.md": page("title: First"),
  "_guides/deep/plan.txt": "plan",
  "about.md": page("title: About"),
  "docs/index.md": page("title: Docs"),
  "contact.html": page("permalink: /write-to-us/"),
  "legal/terms.md": page("title: Terms"),
  "index.html": page("title: Home", "{% for post in site.posts %}{{ post.title }}{% endfor %}"),
  "assets/a.png": PNG,
  "notes.txt": "excluded",
};
const jekyll = (more) => ({
  ...JEKYLL_CONTENT,
  "_config.yml": `title: Old\nurl: https://old.example\nexclude: [notes.txt]\nplugins: [jekyll-feed, jekyll-redirect-from]\nredirect_from: { json: false }
collections: { guides: { output: true } }\ndefaults: [{ scope: { path: legal }, values: { permalink: "/l/:basename/" } }]\n${more}`,
});

const HUGO_CONTENT = {
  "content/_index.md": page("title: Home"),
  "content/posts/My First.md": toml(
    'title = "Héllo, World!"\ndate = 2020-01-31T23:30:00-08:00\ntags = ["Go Lang"]\ncategories = ["Misc"]\naliases = ["/was/", "near"]',
    "Text",
  ),
  "content/posts/second.md": page("title: Second\ndate: 2020-03-01\nslug: Chosen", "Text"),
  "content/posts/trip/index.md": page("Title: A trip\nDate: 2021-02-03", "[a](a.png)"),
  "content/posts/trip/a.png": PNG,
  "content/posts/trip/part.md": "A resource",
  "content/posts/wip.md": page("title: Wip\ndate: 2021-02-04\ndraft: true"),
  "content/posts/own.md": page("title: Own\ndate: 2021-02-05\nurl: /elsewhere.html"),
  "content/docs/_index.md": page("title: Docs"),
  "content/docs/deep/v1.2.md": page("title: Deep"),
  "content/about.md": '{ "title": "About" }\nText',
  "content/skip.tmp.md": page("title: Skip"),
  "static/a.txt": "a",
  "layouts/_default/single.html": "{{ .Content }}",
  "layouts/_default/list.html": "{{ .Title }}",
};

/** Small projects for each generator, with what makes their URLs hard to guess. */
export const OLD_SITES = {
  "Jekyll, with its default permalinks": jekyll(""),
  "Jekyll, with pretty ones and a time zone": jekyll("permalink: pretty\ntimezone: America/Los_Angeles"),
  "Jekyll, with a pattern": jekyll("permalink: /blog/:short_year/:i_month/:slug\ntimezone: Asia/Tokyo"),
  "Hugo, with no patterns": {
    ...HUGO_CONTENT,
    "config.toml": 'baseURL = "https://old.example/"\nignoreFiles = ["\\\\.tmp\\\\.md$"]',
  },
  "Hugo, with patterns": {
    ...HUGO_CONTENT,
    "config/_default/config.yaml":
      "baseURL: https://old.example/\ntimeZone: Asia/Tokyo\ntaxonomies: { tag: tags }",
    "config/_default/permalinks.json": '{ "posts": "/:year/:monthname/:slug/" }',
  },
  "Hugo, with one section's URLs ending in .html": {
    ...HUGO_CONTENT,
    "hugo.toml":
      'baseURL = "https://old.example/"\n[uglyURLs]\nposts = true\n[permalinks]\nposts = "/:year/:slug/"',
  },
  "Hugo, with two languages": {
    ...HUGO_CONTENT,
    "content/about.fr.md": page("title: Sur nous\nslug: nous"),
    "content/posts/second.fr.md": page("title: Deux\ndate: 2020-03-01\ntags: [Été]"),
    "hugo.toml": 'baseURL = "https://old.example/"\n[languages.en]\nweight = 1\n[languages.fr]\nweight = 2',
  },
  Eleventy: {
    "eleventy.config.mjs": `export default (config) => {
      config.addPassthroughCopy({ "./static/": "/" }).addPassthroughCopy("src/img");
      return { dir: { input: "src" } };
    };`,
    ".eleventyignore": "src/skip.md",
    "src/index.njk": "{% for post in collections.posts %}{{ post.url }}{% endfor %}",
    "src/posts/posts.json":
      '{ "tags": "posts", "permalink": "/blog/{{ page.date | date: \'%Y\' }}/{{ title | slugify }}/" }',
    "src/posts/a.md": page("title: Crème & what's more\ndate: 2020-05-06"),
    "src/posts/2021-02-03-b.md": page('permalink: "/b/{{ page.fileSlug }}.html"'),
    "src/notes/notes.11tydata.cjs": 'module.exports = { permalink: "{{ page.filePathStem }}/read/" };',
    "src/notes/n.md": "Text",
    "src/log/2021-02-03-dated.md": "Text",
    "src/same/same.md": "Text",
    "src/js.md": '---js\nconst permalink = "/from-js/";\n---\nText',
    "src/none.md": page("permalink: false"),
    "src/skip.md": "Text",
    "src/img/a.png": PNG,
    "static/deep/a.txt": "a",
  },
};

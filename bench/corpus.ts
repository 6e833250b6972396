import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

export type Generator = "sitebuilder" | "eleventy" | "hugo";

const VOCABULARY = (
  "river stone meadow lantern harbour winter orchard signal timber valley compass garden thread copper " +
  "market window letter summit island bridge a an by on at is was but or near slowly often seldom quiet bright"
).split(" ");

const document = (title: string, main: string): string =>
  `<!doctype html><html lang="en"><head><meta charset="utf-8"><title>${title}</title></head><body><h1>${title}</h1><main>${main}</main></body></html>\n`;
const HOME = "---\ntitle: Home\nlayout: post\n---\n";

/** One layout, and a home page that lists every post. */
const SITES: Record<Generator, { posts: string; files: Record<string, string> }> = {
  sitebuilder: {
    posts: "src/site/posts",
    files: {
      "src/includes/post.eta": document("<%= it.title %>", "<%~ it.content %>"),
      "src/site/index.eta": `${HOME}<% for (const post of it.collections.post) { %><a href="<%= post.url %>"><%= post.frontmatter.title %></a><% } %>`,
    },
  },
  eleventy: {
    posts: "posts",
    files: {
      "_includes/post.liquid": document("{{ title }}", "{{ content }}"),
      "index.liquid": `${HOME}{% for post in collections.post %}<a href="{{ post.url }}">{{ post.data.title }}</a>{% endfor %}`,
    },
  },
  hugo: {
    posts: "content/posts",
    files: {
      "layouts/_default/single.html": document("{{ .Title }}", "{{ .Content }}"),
      "layouts/index.html": document(
        "Home",
        '{{ range site.RegularPages }}<a href="{{ .RelPermalink }}">{{ .Title }}</a>{{ end }}',
      ),
      // Off goes all that the other two are not doing either.
      "config.json": JSON.stringify({
        baseURL: "/",
        disableKinds: ["404", "RSS", "section", "sitemap", "taxonomy", "term"],
        markup: { highlight: { codeFences: false } },
      }),
    },
  },
};

/** Writes a blog of `count` posts of about 4 kB. The posts are the same for every generator, on every run. */
export function writeCorpus(folder: string, generator: Generator, count: number): string {
  const write = (path: string, text: string): void => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  };
  const { posts, files } = SITES[generator];
  for (const [path, text] of Object.entries(files)) write(path, text);
  for (let number = 0; number < count; number++) write(`${posts}/${number}.md`, post(number, count));
  return folder;
}

function post(number: number, count: number): string {
  let seed = number + 1;
  const pick = (choices: number): number => {
    seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((seed / 2 ** 32) * choices);
  };
  const several = (length: number, make: () => string, between: string): string =>
    Array.from({ length }, make).join(between);
  const text = (length: number): string =>
    several(length, () => VOCABULARY[pick(VOCABULARY.length)] ?? "", " ");
  const prose = (): string =>
    `${text(18)} *${text(3)}* ${text(24)} \`${text(1)}\` ${text(16)} [${text(2)}](/posts/${pick(count)}/) ${text(20)} **${text(2)}**.`;
  const chapter = (ending: string): string => `## ${text(4)}\n\n${several(2, prose, "\n\n")}\n\n${ending}\n`;
  return [
    `---\ntitle: ${text(5)}\ndate: ${new Date(1e12 + number * 1.8e7).toISOString().slice(0, 10)}\ntags: [post, subject${pick(20)}]\nlayout: post\n---\n`,
    chapter(`| Name | Use |\n|---|---|\n${several(4, () => `| ${text(2)} | ${text(3)} |`, "\n")}`),
    chapter(several(5, () => `- ${text(8)}`, "\n")),
    chapter(`\`\`\`js\n${several(6, () => `notes.push("${text(3)}");`, "\n")}\n\`\`\``),
  ].join("\n");
}

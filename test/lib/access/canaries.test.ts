import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import sharp from "sharp";
import { expect, test, vi } from "vitest";
import { fakeNgrok, skipWaits } from "../../support/deploy.ts";
import { ask, LAYOUTS } from "../../support/edge.ts";
import { KEY } from "../../support/FakeNgrok.ts";
import { runs } from "../../support/runs.ts";
import { page, write } from "../../support/site.ts";
import { ACCESS, blog } from "../../support/starter.ts";

const [PRIVATE, DRAFT] = ["private: true", "draft: true"];
const SECRET = "zqsecret";
const PHOTO = await sharp({ create: { width: 30, height: 30, channels: 3, background: "red" } })
  .png()
  .toBuffer();
/** Each way to refer to a file: the page's text, and the files between it and the page. */
const REFERENCES = {
  link: (url) => [`[a](<${url}> "Title")`],
  "full URL": (url, _, at) => [`[a](<https://example.com/${at}${url}>)`],
  html: (url) => [`<video poster="${url}"></video>`],
  style: (url) => [`<p style="background: url(&quot;${url}&quot;)"></p>`],
  partial: (url, _, at) => [`<%~ include("download", { to: "/${at}${url}" }) %>`],
  stylesheet: (url, word) => [
    `<link rel="stylesheet" href="${word}.css">`,
    { [`${word}.css`]: `@import "${word}-2.css";`, [`${word}-2.css`]: `.${word}{background:url("${url}")}` },
  ],
  script: (url, word) => [
    `<script type="module" src="${word}.ts"></script>`,
    {
      [`${word}.ts`]: `import a from "./${word}.json"; console.log(a, new URL("./${url}", import.meta.url));`,
      [`${word}.json`]: `"${word}"`,
    },
  ],
};
const slot = fc.record({
  state: fc.constantFrom("public", "gone", PRIVATE, DRAFT, "date: 2099-01-01"),
  folder: fc.constantFrom("", "blog/", "fr/", "team/", "team/deep/"),
  isBundle: fc.boolean(),
  oddity: fc.constantFrom("", " (1)", "'s", "&b", "é", "#1", "%"),
  kind: fc.constantFrom(...Object.keys(REFERENCES)),
});

/** A page with a tag, an alias, a file, a picture and a backup, each of which holds the marker unless the page is public. */
function filesOf({ state, folder, isBundle, oddity, kind }, n) {
  if (state === "gone") return {};
  const word = `${state === "public" ? "open" : SECRET}${n}`;
  const [file, beside] = isBundle
    ? [`site/${folder}${word}/index.md`, `site/${folder}${word}/`]
    : [`site/${folder}${word}.md`, `site/${folder}`];
  const facts = [
    `title: ${word}`,
    `tags: [post, ${word}]`,
    `aliases: [/was-${word}/]`,
    `translationKey: k${n % 2}`,
    !state.startsWith("date") && "date: 2020-01-01",
    state === "public" ? "private: false" : state,
  ];
  const [reference, between = {}] = REFERENCES[kind](
    `${word}${encodeURIComponent(oddity)}.csv`,
    word,
    beside.slice(5),
  );
  const text = page(facts.filter(Boolean).join("\n"), `## ${word}\n\n${reference} ![](${word}.png)`);
  return {
    [file]: text,
    [`${file}.bak`]: text,
    ...Object.fromEntries(Object.entries(between).map(([name, code]) => [beside + name, code])),
    [`${beside}${word}${oddity}.csv`]: word.repeat(3000),
    [`${beside}${SECRET}-unlinked${n}.csv`]: SECRET,
    [`${beside}${word}.png`]: PHOTO,
  };
}

test.each([
  [LAYOUTS[0], "blog"],
  [LAYOUTS[1], "docs"],
])(
  "nothing of a private page or a draft reaches the folder, a stranger, the log or the summary (%s, %s)",
  async (layout, template) => {
    // A long run meets the API's rate limit.
    skipWaits();
    const fake = await fakeNgrok();
    const ngrok = {
      access: ACCESS,
      layout,
      apiKey: KEY,
      apiUrl: fake.apiUrl,
      endpoint: { url: fake.url },
      budgetBytes: 0,
      verify: false,
    };
    const { root, src, builder, said, written } = blog(
      {
        "data/site.yaml": "url: https://example.com\nlanguages: [en, fr]",
        "site/fr/index.md": "",
        "includes/download.eta": '<a href="<%= it.to %>">a</a>',
      },
      { template, ngrok },
    );
    vi.stubEnv("GITHUB_STEP_SUMMARY", join(root, "summary.md"));
    let before = {};
    const edit = async (slots) => {
      const files = Object.assign({}, ...slots.map(filesOf));
      write(src, { ...Object.fromEntries(Object.keys(before).map((path) => [path, null])), ...files });
      before = files;
      const outputs = [...(await builder.build()), ...builder.assets];
      const guesses = Object.keys(files).map((path) =>
        encodeURI(path.slice(4).replace(/(\/index)?\.md$/, "/")).replaceAll("#", "%23"),
      );
      const urls = [
        ...outputs.flatMap(({ url, aliases = [] }) => [url, url.replace(/(?<=.)\/$/, ""), ...aliases]),
        ...guesses,
      ];
      const answers = urls.map((url) => ask(fake, url)).map(({ text, headers }) => [text, headers]);
      const seen = JSON.stringify([written(), answers, said, readFileSync(join(root, "summary.md"), "utf8")]);
      const leak = seen.toLowerCase().indexOf(SECRET);
      expect(leak === -1 ? undefined : seen.slice(Math.max(0, leak - 80), leak + 20)).toBeUndefined();
      for (const path of Object.keys(files).filter((path) => /\/open\d[^/]*\.(csv|css)$/.test(path)))
        expect(ask(fake, path.slice(4).split("/").map(encodeURIComponent).join("/")).status, path).toBe(200);
    };
    await fc.assert(fc.asyncProperty(fc.array(slot, { minLength: 2, maxLength: 6 }), edit), {
      numRuns: runs(14),
      endOnFailure: true,
    });
    expect(said.join()).toMatch(/\+ \d+ private/);
  },
);

import { readHtml } from "sitebuilder";
import { describe, expect, test } from "vitest";
import { contextOf, searcher } from "../../../plugins/generated/search/engine.ts";
import { starter } from "../../support/starter.ts";

const PAGES = {
  "site/a.md": "# A\n\ndeploy deploy deploy\n\n## Setting up\n\nThe configuration of Crème brûlée.",
  "site/b.md": "# Deploy",
  "site/apart.md": "# E\n\nRed, red and red. A panda, a panda. We are using it, and it tries.",
  "site/phrase.md": `# F\n\n${"Other words. ".repeat(40)}It is red. And a red panda.`,
  "site/c.md": "# C\n\n连接到数据库。שָׁלוֹם",
  "site/guide/d.md": "# D\n\nWritten in C++, it calls `getUserProfile`. It Publishes libraries. It stopped.",
};
/** Enough text, in enough different words, that the index is split. */
const FILLER = Object.fromEntries(
  Array.from({ length: 12 }, (_, n) => [
    `site/more/${n}.md`,
    Array.from({ length: 4000 }, (_, at) =>
      ((n * 977 + at) * 7919).toString(36).replace(/^./, "wxyz"[at % 4]),
    ).join(" "),
  ]),
);

async function open(files) {
  const { builder } = starter(files, { template: "docs" });
  await builder.build();
  const bytes = new Map(builder.assets.map(({ url, bytes }) => [url.replace("/search-index/", ""), bytes]));
  const fetched = [];
  const search = await searcher(["pages"], async (file) => fetched.push(file) && JSON.parse(bytes.get(file)));
  const readText = async ({ href }) => readHtml(builder.pages.find(({ url }) => url === href)).text;
  return { search, readText, fetched, files: [...bytes.keys()].filter((name) => name.endsWith(".json")) };
}

describe.each([
  ["small", PAGES],
  ["large", { ...PAGES, ...FILLER }],
])("on a %s site", (size, pages) => {
  test("a phrase comes first, and alone if it is in quotes", async () => {
    const { search, readText } = await open(pages);
    const hrefs = async (query) => (await search(query, readText)).map(({ href }) => href);
    expect(await hrefs("red panda")).toEqual(["/phrase/", "/apart/"]);
    expect([await hrefs('"red panda"'), await hrefs('"panda red"')]).toEqual([["/phrase/"], []]);
    const [{ text, terms, phrase }] = await search("“Red panda” words", readText);
    expect(contextOf(text, terms, phrase).join("")).toContain("a red panda");
  });

  test("each query finds its page first, and fetches only what it needs", async () => {
    const { search, fetched, files } = await open(pages);
    const expected = {
      deploy: "/b/",
      configur: "/a/#setting-up",
      confgiuration: "/a/#setting-up",
      "creme brulee": "/a/#setting-up",
      "C++": "/guide/d/",
      ...(size === "large" ? {} : { 数据: "/c/", 库: "/c/", שלום: "/c/" }),
      profile: "/guide/d/",
      getUserProfile: "/guide/d/",
      publishing: "/guide/d/",
      library: "/guide/d/",
      stops: "/guide/d/",
      use: "/apart/",
      try: "/apart/",
    };
    for (const [query, href] of Object.entries(expected))
      expect([query, (await search(query))[0]?.href]).toEqual([query, href]);
    expect((await search("profile"))[0].trail).toBe("Guide");
    expect([files.length > 4, fetched.length]).toEqual(size === "large" ? [true, 2] : [false, 1]);
  });
});

test("a result marks the words that matched", async () => {
  const [{ text, terms }] = await (await open(PAGES)).search("creme brulee");
  expect(contextOf(text, terms)).toEqual(["The configuration of ", "Crème", " ", "brûlée", "."]);
});

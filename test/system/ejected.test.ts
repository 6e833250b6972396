import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { REPOSITORY } from "../support/project.ts";
import { richSite } from "../support/richSite.ts";
import { write } from "../support/site.ts";
import { ACCESS, starter } from "../support/starter.ts";

const partialsIn = (folder, theme) =>
  Object.fromEntries(
    ["base", theme].flatMap((name) => {
      const includes = join(REPOSITORY, folder, name, "includes");
      return readdirSync(includes).map((file) => [
        `includes/${file}`,
        readFileSync(join(includes, file), "utf8"),
      ]);
    }),
  );

/** What only today's partials can give: the account control, the script that follows the reader, and what that reads. */
const FOR_READERS = [
  /<(link|script) [^>]*\/theme\/reader\..*\n/,
  /<a class="sign-in".*\n/,
  /<details class="account".*?<\/details>\n/,
  /<template data-form.*\n/,
  / data-pinned/,
  /(?<=class="card-title"><a [^>]*>[^<]*)<span class="lock"[^>]*><\/span>/,
].map(({ source }) => new RegExp(source, source.startsWith("<details") ? "gs" : "g"));
const comparable = (pages) =>
  Object.fromEntries(
    Object.entries(pages)
      .filter(([url]) => !url.endsWith("/your-sections/"))
      .map(([url, html]) => [url, FOR_READERS.reduce((text, part) => text.replace(part, ""), html)]),
  );

test.each(["blog", "docs"])(
  "the %s theme gives the same pages with any or all of a release's partials ejected",
  async (theme) => {
    // An older partial can't show the features that came after it.
    const files = richSite(theme);
    files["data/site.yaml"] +=
      "\nenlargePictures: false\nlinkIcons: false\ntagFeeds: false\nrepository: false\nowners: false\nsharedSidebar: false";
    const { outputs, src } = starter(files, { ngrok: { access: ACCESS }, images: { maxWidth: 480 } });
    const plain = comparable(await outputs());
    const current = partialsIn("themes", theme);
    for (const release of ["third", "fourth"]) {
      const released = partialsIn(`test/released/${release}`, theme);
      for (const [path, text] of Object.entries(released).filter(([path, text]) => current[path] !== text)) {
        expect(comparable(await outputs({ [path]: text })), path).toEqual(plain);
        write(src, { [path]: null });
      }
      expect(comparable(await outputs(released)), release).toEqual(plain);
      write(src, Object.fromEntries(Object.keys(released).map((path) => [path, null])));
    }
  },
);

test.each(["sidebar", "entries"])("with an older %s.eta, each page still holds its sidebar", async (name) => {
  const path = `includes/${name}.eta`;
  const files = { ...richSite("docs"), [path]: partialsIn("test/released/fourth", "docs")[path] };
  const { outputs, said } = starter(files, { ngrok: { access: ACCESS }, images: false });
  const pages = await outputs();
  expect(said.join()).toMatch(/can't follow the reader/);
  expect(pages).toEqual(
    await outputs({ "data/site.yaml": `${files["data/site.yaml"]}\nsharedSidebar: false` }),
  );
});

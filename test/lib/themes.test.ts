import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { parse } from "yaml";
import { eject } from "../../cli/eject.ts";
import { readableColours } from "../../plugins/theme/helpers/accent.ts";
import { REPOSITORY } from "../support/project.ts";
import { page, problems, site, write } from "../support/site.ts";
import { blog, starter } from "../support/starter.ts";

const THEME = {
  "data/site.yaml": "greeting: Hello\nwide: false",
  "includes/page.eta": '<%~ include("head") %>|<%~ it.content.trim() %>',
  "includes/head.eta": "<%= it.data.site.greeting %>",
  "site/about.md": "Theirs",
  "public/a.txt": "theirs",
};

function themed(files, name = "./look", place = "look") {
  const made = site({ "data/site.yaml": `theme: "${name}"`, "site/index.md": "Home", ...files });
  write(join(made.root, place), THEME);
  return made;
}

test.each([
  ["./look", "look"],
  ["@a/look", "node_modules/@a/look"],
])("the theme %s gives layouts, settings, pages and files, and an edit to it shows", async (name, place) => {
  const { root, builder, outputs } = themed({}, name, place);
  expect(await outputs()).toEqual({ "/": "Hello|<p>Home</p>", "/about/": "Hello|<p>Theirs</p>" });
  expect(builder.assets.map(({ url }) => url)).toEqual(["/a.txt"]);
  write(join(root, place), { "includes/head.eta": "Edited" });
  expect((await outputs())["/"]).toBe("Edited|<p>Home</p>");
});

test("the site's own file, setting or URL wins, and a partial can include the one that it replaces", async () => {
  const { builder, outputs } = themed({
    "data/site.yaml": "theme: ./look\ngreeting: Hi",
    "includes/head.html": '[<%~ include("theme:head") %>]',
    "site/me.md": page("permalink: /about/", "Mine"),
    "public/a.txt": "mine",
  });
  expect([(await outputs())["/about/"], String(builder.assets[0].bytes)]).toEqual([
    "[Hi]|<p>Mine</p>",
    "mine",
  ]);
});

test("an error in a theme names the theme's file", async () => {
  const { root, outputs } = themed({});
  write(root, { "look/includes/head.eta": "\n<%= it.a.b %>" });
  expect(await problems(outputs())).toMatchObject([{ file: "../look/includes/head.eta", line: 2 }]);
});

test("a value that names no theme is the site's own data", async () => {
  const { builder, outputs } = site({
    "data/site.yaml": "theme: dark",
    "includes/a.eta": "",
    "site/index.eta": "<%= it.data.site.theme %>",
  });
  expect([await outputs(), builder.warnings]).toEqual([{ "/": "dark" }, []]);
});

test.each([
  ["theme: blgo", /Did you mean "blog"/],
  ["theme: blog\nacent: red", /Did you mean "accent"/],
  ["theme: blog\naccent: #f00", /quotes/],
  ["theme: blog\naccent: reddish", /is not a colour/],
  ["theme: blog\narchive: no", /true or false/],
  ["theme: blog\nmenu: [{ name: A, href: /a }]", /is not a link/],
  ["theme: docs\nsidebar: [indx.md]", /Did you mean "index.md"/],
  ["theme: docs\nsidebar: [{ label: A, itmes: [] }]", /Did you mean "items"/],
])("%j gets help", async (settings, help) => {
  const { builder } = starter({ "data/site.yaml": settings, "site/index.md": "" });
  const found = await builder.build().then(
    () => builder.warnings,
    (error) => error.problems,
  );
  expect(found.map(({ file, message, hint }) => `${file} ${message} ${hint}`)).toEqual([
    expect.stringMatching(new RegExp(`^data/site.yaml.*${help.source}`)),
  ]);
});

test("eject lists the theme's files, copies one, changes no page by that, and never overwrites", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  const { src, outputs } = blog({});
  const before = await outputs();
  await eject(["--src", src]);
  expect(log.mock.calls.flat()).toEqual(
    expect.arrayContaining(["includes/footer.eta", "data/words/fr.yaml"]),
  );
  for (const path of ["includes/header.eta", "footer", "public/theme/style.css"])
    await eject([path, "--src", src]);
  expect([readdirSync(join(src, "includes")), await outputs()]).toEqual([
    ["footer.eta", "header.eta"],
    before,
  ]);
  await expect(eject(["footer", "--src", src])).rejects.toThrow(/already there/);
  await expect(eject(["includes/foter.eta", "--src", src])).rejects.toThrow(
    /Did you mean "includes\/footer.eta"/,
  );
  log.mockRestore();
});

test("every language has every word", () => {
  const folder = join(REPOSITORY, "themes/base/data/words");
  const keys = readdirSync(folder).map((name) =>
    Object.keys(parse(readFileSync(join(folder, name), "utf8"))).join(),
  );
  expect([keys.length >= 15, new Set(keys).size]).toEqual([true, 1]);
});

test("any accent gives text that can be read on both schemes' backgrounds", () => {
  const luminance = (hex) =>
    [0.2126, 0.7152, 0.0722].reduce((sum, share, at) => {
      const value = Number.parseInt(hex.slice(1 + at * 2, 3 + at * 2), 16) / 255;
      return sum + share * (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
    }, 0.05);
  const hex = fc
    .integer({ min: 0, max: 0xffffff })
    .map((number) => `#${number.toString(16).padStart(6, "0")}`);
  fc.assert(
    fc.property(
      fc.oneof(hex, fc.constantFrom("yellow", "#000", "white", "hsl(200 90% 50%)", "oklch(0.9 0.2 120)")),
      (accent) => {
        const { light, dark } = readableColours(accent);
        expect(
          Math.min(luminance("#f5f5f4") / luminance(light), luminance(dark) / luminance("#1d1f23")),
        ).toBeGreaterThan(4.5);
      },
    ),
  );
});

import { readFileSync } from "node:fs";
import sharp from "sharp";
import { readHtml } from "sitebuilder";
import { expect, test } from "vitest";
import { starter } from "../../support/starter.ts";

test("Sass's @warn is a warning, in every build", async () => {
  const { outputs, builder } = starter({
    "site/a.md": "",
    "public/a.scss": '@use "b";\na { b: c }',
    "public/_b.scss": '\n@warn "mind the gap";',
  });
  for (const _ of ["cold", "cached"]) {
    await outputs();
    expect(builder.warnings).toMatchObject([
      { file: "public/_b.scss", line: 2, message: "Sass warns: mind the gap" },
    ]);
  }
});

test("an animated WebP with an orientation is shown", async () => {
  const frames = await Promise.all(
    ["red", "blue"].map((background) =>
      sharp({ create: { width: 40, height: 20, channels: 3, background } })
        .png()
        .toBuffer(),
    ),
  );
  const picture = await sharp(frames, { join: { animated: true } })
    .withMetadata({ orientation: 6 })
    .webp()
    .toBuffer();
  const { outputs, warned } = starter({ "site/a.md": "![](p.webp)", "site/p.webp": picture });
  const [image] = readHtml((await outputs())["/a/"]).find("img");
  expect([image.get("width"), image.get("height"), warned()]).toEqual(["40", "20", []]);
});

const OWN_DOM = `${readFileSync("themes/base/public/theme/_dom.ts", "utf8")}\nconsole.log("my own");`;

test("an ejected script imports the theme's partials, and the site's own in their place", async () => {
  const { outputs, written, builder } = starter({
    "data/site.yaml": "theme: blog",
    "site/a.md": "",
    "public/theme/script.ts": 'import { copyButton } from "./_copy.ts"; console.log(copyButton);',
    "public/theme/_dom.ts": OWN_DOM,
  });
  await outputs();
  expect(written()["theme/script.js"]).toMatch(/my own.*clipboard/s);
  expect(builder.warnings).toEqual([]);
});

test("an ejected partial that no script of the site's imports gets a warning", async () => {
  const { outputs, builder } = starter({
    "data/site.yaml": "theme: blog",
    "site/a.md": "",
    "public/theme/_dom.ts": OWN_DOM,
  });
  await outputs();
  expect(builder.warnings).toMatchObject([
    { file: "public/theme/_dom.ts", message: expect.stringContaining("no effect") },
  ]);
});

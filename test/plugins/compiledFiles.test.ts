import sharp from "sharp";
import { readHtml } from "sitebuilder";
import { expect, test } from "vitest";
import { starter } from "../support/starter.ts";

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

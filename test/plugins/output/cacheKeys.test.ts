// Each of these is an input that a kept result depends on, though no source file holds it.
import { join } from "node:path";
import sharp from "sharp";
import { SiteBuilder } from "sitebuilder";
import { CachePlugin } from "sitebuilder/plugins";
import { expect, test } from "vitest";
import { scratch, site, write } from "../../support/site.ts";
import { starter } from "../../support/starter.ts";

test("a plugin's options", async () => {
  const { root, src } = site({ "site/index.eta": "<%= word() %>" });
  const mark = (word) => ({
    version: 1,
    word,
    initialize(builder) {
      builder.addHelper("word", () => this.word, { pure: true });
    },
  });
  const built = async (word) =>
    (
      await new SiteBuilder({ src }).use([mark(word), new CachePlugin({ file: join(root, "cache") })]).build()
    )[0].output;
  expect([await built("one"), await built("two")]).toEqual(["one", "two"]);
});

test("a picture's quality", async () => {
  const cache = scratch();
  const noise = { type: "gaussian", mean: 128, sigma: 30 };
  const photo = await sharp({ create: { width: 64, height: 64, channels: 3, noise } })
    .jpeg({ quality: 100 })
    .toBuffer();
  const sizeAt = async (quality) => {
    const { builder } = starter(
      { "site/index.md": "![](a.jpg)", "site/a.jpg": photo },
      { images: { cache, quality } },
    );
    await builder.build();
    return builder.assets[0].bytes.length;
  };
  expect(await sizeAt(10)).toBeLessThan(await sizeAt(80));
});

test("a new Sass file, outside the sources, that takes another's place", async () => {
  const { root, builder } = starter({ "site/index.md": "", "public/a.scss": '@use "../../theme";' });
  write(root, { "theme/_index.scss": "a{order:1}" });
  const css = () => builder.build().then(() => String(builder.assets[0].bytes));
  expect(await css()).toBe("a{order:1}");
  write(root, { "_theme.scss": "a{order:2}" });
  expect(await css()).toBe("a{order:2}");
});

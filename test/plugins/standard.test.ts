import { renameSync } from "node:fs";
import { join } from "node:path";
import { MinifyCssPlugin, standard } from "sitebuilder/plugins";
import { expect, test, vi } from "vitest";
import { isInside } from "../../lib/util/paths.ts";
import { renameWithRetries } from "../../plugins/shared/disk.ts";
import { STANDARD } from "../../plugins/standard.ts";
import { build, problems, scratch, site, write } from "../support/site.ts";

test.each(Object.keys(STANDARD))("the standard set builds without %s", async (key) => {
  const plugins = standard({ cache: false, [key]: false });
  expect(plugins.some((plugin) => plugin instanceof STANDARD[key])).toBe(false);
  expect((await build({ "site/index.md": "*a*" }, plugins))["/"]).toBe("<p><em>a</em></p>\n");
});

test("settings for a plugin that has none are refused", async () => {
  const [{ message }] = await problems(build({}, standard({ cache: false, titles: { depth: 1 } })));
  expect(message).toBe("plugins.titles has no settings");
});

test("with targets, nesting is lowered and prefixes are added, and without them neither", async () => {
  const minified = async (options) => {
    const { builder } = site({ "public/a.css": "a { user-select: none; & b { top: 0px } }" }, [
      new MinifyCssPlugin(options),
    ]);
    await builder.build();
    return String(builder.assets[0].bytes);
  };
  expect(await minified({ targets: { safari: 14.1 } })).toBe(
    "a{-webkit-user-select:none;user-select:none}a b{top:0}",
  );
  expect(await minified({})).toBe("a{user-select:none;& b{top:0px}}");
});

test("a rename that is refused for a moment is tried again, and any other failure is not", () => {
  const root = scratch();
  write(root, { a: "" });
  const failing = (code) =>
    vi.fn(renameSync).mockImplementationOnce(() => {
      throw Object.assign(new Error(code), { code });
    });
  expect(() => renameWithRetries(join(root, "a"), join(root, "b"), failing("ENOSPC"))).toThrow("ENOSPC");
  const rename = failing("EPERM");
  renameWithRetries(join(root, "a"), join(root, "b"), rename);
  expect(rename).toHaveBeenCalledTimes(2);
});

test("a path is inside a folder by its parts, and not by its letters", () => {
  expect(["src", "src/../src/new/a", "src/..a", "src2", "."].map((path) => isInside("src", path))).toEqual([
    true,
    true,
    true,
    false,
    false,
  ]);
});

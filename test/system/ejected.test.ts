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

test.each(["blog", "docs"])(
  "the %s theme gives the same pages with any or all of a release's partials ejected",
  async (theme) => {
    // An older partial can't show the features that came after it.
    const files = richSite(theme);
    files["data/site.yaml"] +=
      "\nenlargePictures: false\nlinkIcons: false\ntagFeeds: false\nrepository: false";
    const { outputs, src } = starter(files, { ngrok: { access: ACCESS }, images: { maxWidth: 480 } });
    const plain = await outputs();
    const current = partialsIn("themes", theme);
    for (const release of ["third", "fourth"]) {
      const released = partialsIn(`test/released/${release}`, theme);
      for (const [path, text] of Object.entries(released).filter(([path, text]) => current[path] !== text)) {
        expect(await outputs({ [path]: text }), path).toEqual(plain);
        write(src, { [path]: null });
      }
      expect(await outputs(released), release).toEqual(plain);
      write(src, Object.fromEntries(Object.keys(released).map((path) => [path, null])));
    }
  },
);

// The manual's lists of flags, settings and error codes, held to the code.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { FolderPlugin, NgrokPlugin } from "sitebuilder/plugins";
import { expect, test } from "vitest";
import { HELP } from "../../cli/flags.ts";
import { CODES, edgeErrorOf } from "../../plugins/ngrok/spec/errors.ts";
import { STANDARD } from "../../plugins/standard.ts";
import { View } from "../../plugins/theme/view/View.ts";
import { generated } from "../../scripts/settings.ts";
import { REPOSITORY } from "../support/project.ts";
import { build, problems } from "../support/site.ts";

const read = (path) => readFileSync(join(REPOSITORY, path), "utf8");
const reference = read("docs/configuration.md");
const sorted = (names) => [...new Set(names)].sort();
/** The settings of a section, each of which has a row such as `build.src`, or for ngrok's, a place in another page. */
const settingsIn = (section) =>
  sorted(
    section === "plugins.ngrok"
      ? reference
          .split("`plugins.ngrok` has")[1]
          .split("\n\n")[0]
          .match(/(?<=`)[a-z]\w+(?=`)/g)
      : reference.match(new RegExp(`(?<=^\\| \`${section}\\.)\\w+`, "gm")),
  );
/** The error for an unknown setting lists the real ones. */
const choicesIn = ([{ message, hint }]) =>
  sorted(/Choose from: (.*?)\.(\s|$)/.exec(`${message} ${hint}`)[1].split(", "));

test("flags", () => {
  expect(sorted(reference.match(/(?<=`)--[a-z-]+/g))).toEqual(sorted(HELP.match(/--[a-z-]+/g)));
});

test("the settings of the build", async () => {
  expect(settingsIn("build")).toEqual(choicesIn(await problems(build({}, [], { unheardOf: 1 }))));
});

test.each(Object.entries({ ...STANDARD, ngrok: NgrokPlugin, folder: FolderPlugin }))(
  "the settings of %s",
  async (name, Plugin) => {
    const plugin = new Plugin({ unheardOf: 1 });
    if ("options" in plugin)
      expect(settingsIn(`plugins.${name}`)).toEqual(choicesIn(await problems(build({}, [plugin]))));
    else expect(reference.split("These have no settings")[1]).toContain(`\`${name}\``);
  },
);

test.each(["base", "blog", "docs"])("the partials of the %s theme", (theme) => {
  const guides = read("docs/themes.md") + read("docs/handbook.md");
  const partials = readdirSync(join(REPOSITORY, "themes", theme, "includes")).map((name) =>
    name.replace(".eta", ""),
  );
  expect(partials.filter((name) => !new RegExp(`\`${name}[\`:]`).test(guides))).toEqual([]);
});

test.each(Object.entries(generated()))("%s is what the schema gives", (path, text) => {
  expect(read(path)).toBe(text);
});

test("each part of the page view", () => {
  const parts = Object.getOwnPropertyNames(View.prototype).filter((name) => name !== "constructor");
  expect(parts.filter((name) => !read("docs/layouts.md").includes(`\`${name}\``))).toEqual([]);
});

test("each of ngrok's codes that the manual explains is one that the code knows", () => {
  const codes = read("docs/errors.md")
    .match(/(?<=^\| [\d, ]*)\b\d+/gm)
    .map(Number);
  const isKnown = (code) => Object.values(CODES).flat().includes(code) || edgeErrorOf(String(code)).cause;
  expect([codes.length > 30, codes.filter((code) => !isKnown(code))]).toEqual([true, []]);
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as core from "sitebuilder";
import * as cli from "sitebuilder/cli";
import * as options from "sitebuilder/options";
import * as plugins from "sitebuilder/plugins";
import { expect, test } from "vitest";
import { REPOSITORY } from "../support/project.ts";
import { released } from "../support/released.ts";

const ENTRIES = {
  sitebuilder: core,
  "sitebuilder/cli": cli,
  "sitebuilder/options": options,
  "sitebuilder/plugins": plugins,
};

test.each(Object.keys(ENTRIES))("%s still exports all that has been released", (entry) => {
  const names = JSON.parse(released("fourth/exports.json"))[entry];
  expect(names.filter((name) => ENTRIES[entry][name] === undefined)).toEqual([]);
});

test.each([
  ["lib/index.ts", "docs/plugins.md"],
  ["lib/deprecated.ts", "docs/plugins.md"],
])("each name that %s exports is in %s", (source, manual) => {
  const read = (path) => readFileSync(join(REPOSITORY, path), "utf8");
  const names = [...read(source).matchAll(/^export (?:type )?(?:\{([^}]*)\}|const (\w+))/gm)].flatMap(
    ([, list, name]) => name ?? list.match(/\b(?!type\b)\w+/g),
  );
  expect(names.length).toBeGreaterThan(5);
  expect(names.filter((name) => !new RegExp(`\`${name}[\`(]`).test(read(manual)))).toEqual([]);
});

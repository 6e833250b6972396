import * as core from "sitebuilder";
import * as cli from "sitebuilder/cli";
import * as options from "sitebuilder/options";
import * as plugins from "sitebuilder/plugins";
import { expect, test } from "vitest";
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

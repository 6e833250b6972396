import { Audience } from "sitebuilder";
import { expect, test } from "vitest";
import { checkWeight } from "../../../plugins/ngrok/weight.ts";

/** The warnings for a site of one file that claims 500 MB. */
function check(type, isSent) {
  const route = (url, bytes) => ({
    url,
    bytes,
    audience: Audience.PUBLIC,
    body: [],
    headers: { "content-type": [type] },
  });
  const warnings = [];
  checkWeight(
    { routes: [route("/a", 500e6)], patterns: [], fallback: route("/404", 0) },
    [],
    { assets: [], basePath: "", warn: ({ message }) => warnings.push(message) },
    { budgetBytes: 5e6 },
    isSent,
  );
  return warnings;
}

test("500 MB of pages can be written to the policy's file, but not deployed", () => {
  expect(check("text/html", false)).toEqual([expect.stringContaining("above the budget")]);
  expect(() => check("text/html", true)).toThrow("400.0 MB is the most");
});

test("500 MB of other files are refused either way", () => {
  for (const isSent of [true, false])
    expect(() => check("video/mp4", isSent)).toThrow("400.0 MB is the most");
});

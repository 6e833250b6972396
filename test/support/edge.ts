import { readFileSync } from "node:fs";
import { join } from "node:path";
import { NgrokPlugin } from "sitebuilder/plugins";
import { expect } from "vitest";
import { parse } from "yaml";
import { builderForFolder } from "../../cli/dir.ts";
import { LocalEdge } from "../../plugins/ngrok/edge/LocalEdge.ts";
import { USUAL_READING } from "../../plugins/ngrok/spec/interpolation.ts";
import { rulesOf } from "../../plugins/ngrok/spec/Policy.ts";
import { refusalsOf } from "../../plugins/ngrok/spec/refusals.ts";
import { site } from "./site.ts";

export const LAYOUTS = ["rules", "packed"];

/** Every combination of answers to what ngrok leaves undocumented. */
export const READINGS = Array.from({ length: 2 ** Object.keys(USUAL_READING).length }, (_, bits) =>
  Object.fromEntries(Object.keys(USUAL_READING).map((key, index) => [key, Boolean(bits & (1 << index))])),
);

export function ask(edge, target, headers = {}, more = {}) {
  const lists = Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, [value].flat()]));
  const response = edge.handle({
    method: "GET",
    origin: "https://site.example",
    target,
    headers: lists,
    ...more,
  });
  const joined = Object.entries(response.headers).map(([name, values]) => [name, values.join(", ")]);
  return {
    status: response.status,
    headers: Object.fromEntries(joined),
    body: response.body,
    text: response.body.toString(),
  };
}

/** Loads a policy as ngrok would, and returns a function that asks it for a URL. */
export function open(text, options = {}, version = "1.2") {
  const policy = parse(text, { version });
  expect(refusalsOf(policy, options.reading ?? USUAL_READING)).toEqual([]);
  const edge = new LocalEdge(policy, options);
  return (target, headers?, more?) => ask(edge, target, headers, more);
}

/** Builds a site with the ngrok plugin, and opens the policy file that it wrote. */
export async function served(files, options = {}, plugins = []) {
  const made = site(files, plugins);
  const policyFile = join(made.root, "policy.yml");
  made.builder.use(new NgrokPlugin({ policyFile, ...options }));
  const outputs = await made.outputs();
  const text = readFileSync(policyFile, "utf8");
  return { ...made, outputs, policyFile, text, rules: rulesOf(parse(text)), get: open(text) };
}

export const basic = (credential) => ({
  authorization: `Basic ${Buffer.from(credential).toString("base64")}`,
});

/** The same for a folder that is already built, as `--dir` takes it. */
export async function servedFolder(files, options = {}, flags = {}) {
  const made = site(files);
  const policyFile = join(made.root, "policy.yml");
  made.builder = builderForFolder({ plugins: { ngrok: { policyFile, ...options } } });
  made.builder.flags = { dir: made.src, ...flags };
  await made.builder.build();
  const text = readFileSync(policyFile, "utf8");
  return { ...made, text, rules: rulesOf(parse(text)), get: open(text) };
}

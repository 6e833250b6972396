import { join } from "node:path";
import { SiteBuilder } from "sitebuilder";
import { NgrokPlugin } from "sitebuilder/plugins";
import { onTestFinished, vi } from "vitest";
import { clock } from "../../plugins/ngrok/deploy/http.ts";
import { ask } from "./edge.ts";
import { FakeNgrok, KEY } from "./FakeNgrok.ts";
import { site, write } from "./site.ts";

export async function fakeNgrok(settings?) {
  const fake = await FakeNgrok.start(settings);
  onTestFinished(() => fake.stop());
  return fake;
}

/** A clock on which waiting takes no time. Returns the waits so far. */
export function skipWaits() {
  const waits = [];
  let now = 1_700_000_000_000;
  vi.spyOn(clock, "now").mockImplementation(() => now);
  vi.spyOn(clock, "sleep").mockImplementation(async (milliseconds) => {
    waits.push(milliseconds);
    now += milliseconds;
  });
  return waits;
}

/** A site, and a fake ngrok to deploy it to without waiting. */
export async function deployable(files, settings?, shared = {}, { build = {}, plugins = () => [] } = {}) {
  const fake = await fakeNgrok(settings);
  const { root, src } = site(files);
  const [waits, said] = [skipWaits(), []];

  const options = {
    apiKey: KEY,
    apiUrl: fake.apiUrl,
    endpoint: { url: fake.url },
    policyFile: join(root, "policy.yml"),
    ...shared,
  };
  const deploy = (changes = {}, own = {}, flags = {}) => {
    write(src, changes);
    const builder = new SiteBuilder({ src, ...build }).use([
      ...plugins(),
      new NgrokPlugin({ ...options, ...own }),
    ]);
    builder.flags = flags;
    builder.reporter = { info: (line) => said.push(line), warn: ({ message }) => said.push(message) };
    return builder.build();
  };
  return { fake, root, options, deploy, said, waits, get: (target, headers?) => ask(fake, target, headers) };
}

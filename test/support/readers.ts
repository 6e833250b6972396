import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { builderForFolder } from "../../cli/dir.ts";
import { builderForDocs } from "../../cli/docs/builder.ts";
import { open } from "./edge.ts";
import { filesIn } from "./project.ts";
import { scratch, write } from "./site.ts";
import { starter } from "./starter.ts";

/** A company's login, with one member of staff in `hr`, and a client. */
export const COMPANY = {
  oauth: { provider: "google", allow: { domains: ["example.com"] } },
  groups: { hr: { emails: ["ann@example.com"] }, acme: { domains: ["acme.example"] } },
};
export const ACCOUNTS = {
  nobody: undefined,
  stranger: "eve@other.example",
  staff: "sam@example.com",
  hr: "ann@example.com",
  client: "cy@acme.example",
};

/**
 * A site of one of the three kinds: `project`, `docs` or `dir`. `files` are by their paths on the site, and `links` are symbolic
 * links among them. It is built by `build()`, and `as("staff")` then gives a function that asks its policy for a URL.
 */
export function siteOf(
  kind,
  files,
  { access = undefined, settings = {}, links = {}, plugins = [], build = {}, ngrok = {} } = {},
) {
  const root = scratch();
  const [folder, dist, policyFile] = ["in", "dist", "policy.yml"].map((name) => join(root, name));
  const common = { cache: false, images: false, gitDates: false, folder: { out: dist } };
  let builder;
  let pages = folder;
  if (kind === "project") {
    const inSite = Object.entries(files).map(([path, text]) => [
      path.startsWith("../") ? path.slice(3) : `site/${path}`,
      text,
    ]);
    const made = starter(
      { ...Object.fromEntries(inSite), "data/site.yaml": stringify({ theme: "docs", ...settings }) },
      { ...common, build, ngrok: { ...ngrok, access, policyFile } },
    );
    [builder, pages] = [made.builder, join(made.src, "site")];
  } else if (kind === "docs") {
    write(folder, { "_site.yaml": stringify({ ...settings, access }), ...files });
    builder = builderForDocs(folder, { build, plugins: { ...common, ngrok: { ...ngrok, policyFile } } });
    builder.flags = { docs: folder };
  } else {
    write(folder, files);
    builder = builderForFolder({ build, plugins: { ngrok: { ...ngrok, access, policyFile } } });
    builder.flags = { dir: folder };
  }
  for (const [path, target] of Object.entries(links)) symlinkSync(target, join(pages, path));
  const said = [];
  builder.use(plugins).reporter = { info: (line) => said.push(line) };
  const made = {
    builder,
    said,
    policy: () => readFileSync(policyFile, "utf8"),
    shards: () => (existsSync(join(root, "policy.shards")) ? filesIn(join(root, "policy.shards")) : {}),
    as: (who) => open(made.policy(), { email: ACCOUNTS[who], signedOut: who === "nobody" }),
    written: () => (existsSync(dist) ? filesIn(dist) : {}),
    warned: () => builder.warnings.map(({ message }) => message),
    /** Who gets a URL. */
    readersOf: (url) => Object.keys(ACCOUNTS).filter((who) => made.as(who)(url).status === 200),
    /** All that one reader gets, at every URL. */
    seenBy(who) {
      const get = made.as(who);
      const urls = [...builder.pages, ...builder.assets].flatMap(({ url, aliases = [] }) =>
        url ? [url, ...aliases] : [],
      );
      return [...urls, "/no-such-page"]
        .map((url) => get(encodeURI(url)))
        .map(({ text, headers }) => text + JSON.stringify(headers))
        .join("\n");
    },
    build: () => builder.build().then(() => made),
  };
  return made;
}

export const EVERYONE = Object.keys(ACCOUNTS);
export const STAFF = ["staff", "hr"];

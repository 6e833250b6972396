import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as plugins from "sitebuilder/plugins";
import config from "../../config.ts";
import { open } from "./edge.ts";
import { filesIn } from "./project.ts";
import { site, write } from "./site.ts";

export const ACCESS = { basicAuth: { credentials: ["a:password"] }, scope: "private" };

/**
 * A builder with the starter's plugins and settings. `template` names a theme.
 * Other keys are added to the settings of the same name.
 */
export function starter(
  files,
  { template = undefined, build = {}, before = [], after = [], ...settings } = {},
) {
  const made = site({}, before, { ...config.build, src: undefined, ...build });
  const [dist, policyFile] = [join(made.root, "dist"), join(made.root, "policy.yml")];
  made.builder.flags.src = made.src;
  write(made.src, files);
  if (template) write(made.src, { "data/site.yaml": `theme: ${template}\n${files["data/site.yaml"] ?? ""}` });
  const places = {
    folder: { out: dist },
    ngrok: { policyFile },
    images: { cache: join(made.root, "images") },
  };
  const all = { cache: false };
  for (const key of Object.keys({ ...config.plugins, ...places, ...settings }))
    all[key] = settings[key] === false ? false : { ...config.plugins[key], ...places[key], ...settings[key] };
  made.builder.use([
    ...plugins.standard(all),
    new plugins.NgrokPlugin(all.ngrok),
    new plugins.FolderPlugin(all.folder),
    ...after,
  ]);
  return {
    ...made,
    dist,
    policyFile,
    written: () => (existsSync(dist) ? filesIn(dist) : {}),
    edge: (options?) => open(readFileSync(policyFile, "utf8"), options),
    warned: () => made.builder.warnings.map(({ message }) => message),
  };
}

/** One Markdown page's body. */
export const markdown = async (source, files = {}, options?) =>
  (await starter({ "site/a.md": source, ...files }, options).outputs())["/a/"];

/** The blog theme around some pages. */
export const blog = (files, options = {}) =>
  starter(
    { "site/index.md": "", "data/site.yaml": "title: Blog", ...files },
    { template: "blog", ...options },
  );

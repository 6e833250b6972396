import { type Plugin, SiteBuilder } from "../../lib/internal.ts";
import { DocsFolder } from "../../lib/sources/DocsFolder.ts";
import { FolderPlugin, NgrokPlugin, ObsidianPlugin } from "../../plugins/index.ts";
import { standard } from "../../plugins/standard.ts";
import { type Config, STARTER } from "../config.ts";
import { DocsPlugin } from "./DocsPlugin.ts";
import { pluginsFor } from "./settings.ts";

/** The builder for `--docs`: the starter's settings, with links and syntax as GitHub and Obsidian have them. */
export function builderForDocs(dir: string, { build, plugins: given = {} }: Partial<Config>): SiteBuilder {
  const { plugins, idle } = pluginsFor(dir, given);
  const { vault, dialect } = new DocsFolder(dir);
  const isWiki = dialect === "wiki";
  const obsidian = {
    dialect: vault ? "vault" : isWiki ? "wiki" : "plain",
    lineBreaks: vault?.lineBreaks,
    backlinks: !isWiki,
    ...Object(plugins.obsidian),
  };
  const markdown = { definitionLists: false, ...Object(plugins.markdown) };
  const all = standard({ ...plugins, obsidian, markdown, relativeLinks: false });
  all.splice(all.findIndex((plugin) => plugin instanceof ObsidianPlugin) + 1, 0, new DocsPlugin());
  const ngrok = { guardAccess: true, ...plugins.ngrok };
  const idleKeys: Plugin = {
    version: 1,
    beforeBuild(builder) {
      for (const key of idle)
        builder.warn({
          file: "data/site.yaml",
          message: `${key}: this has no effect here`,
          hint: "It is a plugin's setting, which goes in a config.ts beside the folder.",
        });
    },
  };
  return new SiteBuilder({ ...STARTER, ...build, strictPrivacy: true }).use([
    ...all,
    idleKeys,
    new NgrokPlugin(ngrok),
    new FolderPlugin(plugins.folder),
  ]);
}

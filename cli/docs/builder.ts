import { join } from "node:path";
import { refuse, SiteBuilder } from "../../lib/index.ts";
import { DocsFolder, SETTINGS_FILE } from "../../lib/load/DocsFolder.ts";
import { read } from "../../lib/load/Loader.ts";
import { settingsIn } from "../../lib/load/Themes.ts";
import { Problems } from "../../lib/util/problems.ts";
import { FolderPlugin, type NgrokOptions, NgrokPlugin, ObsidianPlugin } from "../../plugins/index.ts";
import { standard } from "../../plugins/standard.ts";
import { type Config, STARTER } from "../config.ts";
import { DocsPlugin } from "./DocsPlugin.ts";

/** The builder for `--docs`: the starter's settings, with links and syntax as GitHub and Obsidian have them. */
export function builderForDocs(dir: string, { build, plugins = {} }: Partial<Config>): SiteBuilder {
  const { vault, isWiki } = new DocsFolder(dir);
  const obsidian = {
    dialect: vault ? "vault" : isWiki ? "wiki" : "plain",
    lineBreaks: vault?.lineBreaks,
    backlinks: !isWiki,
    ...Object(plugins.obsidian),
  };
  const markdown = { definitionLists: false, ...Object(plugins.markdown) };
  const all = standard({ ...plugins, obsidian, markdown, relativeLinks: false });
  all.splice(all.findIndex((plugin) => plugin instanceof ObsidianPlugin) + 1, 0, new DocsPlugin());
  const ngrok = { guardAccess: true, ...plugins.ngrok, access: accessIn(dir, plugins.ngrok) };
  return new SiteBuilder({ ...STARTER, ...build, strictPrivacy: true }).use([
    ...all,
    new NgrokPlugin(ngrok),
    new FolderPlugin(plugins.folder),
  ]);
}

/** With no project, the login and its groups are in the folder's settings. */
function accessIn(dir: string, ngrok: NgrokOptions = {}): NgrokOptions["access"] {
  const file = join(dir, SETTINGS_FILE);
  const problems = new Problems();
  const source = problems.attempt(() => read({ filePath: "data/site.yaml", onDisk: file })?.source, { file });
  problems.throwIfAny();
  const { access } = settingsIn(source ? [source] : []);
  if (access && ngrok.access) refuse("access is set both here and in config.ts", "Remove one.", { file });
  return (access as NgrokOptions["access"]) ?? ngrok.access;
}

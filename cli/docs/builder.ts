import { join } from "node:path";
import { refuse, SiteBuilder } from "../../lib/internal.ts";
import { read } from "../../lib/load/Loader.ts";
import { DocsFolder, SETTINGS_FILE } from "../../lib/sources/DocsFolder.ts";
import { settingsIn } from "../../lib/sources/Themes.ts";
import { Problems } from "../../lib/util/problems.ts";
import { editsBetween } from "../../lib/util/suggest.ts";
import { FolderPlugin, type NgrokOptions, NgrokPlugin, ObsidianPlugin } from "../../plugins/index.ts";
import { standard } from "../../plugins/standard.ts";
import { type Config, STARTER } from "../config.ts";
import { DocsPlugin } from "./DocsPlugin.ts";

const LOGIN_WORD = /^(plugins|ngrok|oauth|oidc|basicAuth|groups|private|password|login|allow)$/i;

/** The builder for `--docs`: the starter's settings, with links and syntax as GitHub and Obsidian have them. */
export function builderForDocs(dir: string, { build, plugins = {} }: Partial<Config>): SiteBuilder {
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
  const { access, ...others } = settingsIn(source ? [source] : []);
  // Other keys are the site's own data, so a login that is written otherwise would be lost in silence.
  const stray = Object.keys(others).find(
    (key) => LOGIN_WORD.test(key) || editsBetween(key.toLowerCase(), "access") <= 1,
  );
  if (stray) refuse(`"${stray}" sets no login here`, "Write the login under access.", { file });
  if (access && ngrok.access) refuse("access is set both here and in config.ts", "Remove one.", { file });
  return (access as NgrokOptions["access"]) ?? ngrok.access;
}

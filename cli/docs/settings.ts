// With no project, a folder's `_site.yaml` also holds the login, and the few plugins' settings that such a site needs.
import { join } from "node:path";
import { type Data, type Problem, refuse } from "../../lib/internal.ts";
import { read } from "../../lib/load/Loader.ts";
import { lineOfPath } from "../../lib/load/schemaFaults.ts";
import { siteSchema } from "../../lib/options.ts";
import { SETTINGS_FILE } from "../../lib/sources/DocsFolder.ts";
import { textAt } from "../../lib/sources/GitIgnore.ts";
import { settingsIn } from "../../lib/sources/Themes.ts";
import { Problems } from "../../lib/util/problems.ts";
import { editsBetween } from "../../lib/util/suggest.ts";
import { OPTION_NAMES } from "../../plugins/ngrok/commands.ts";
import { STANDARD } from "../../plugins/standard.ts";
import type { Config } from "../config.ts";

const LOGIN_WORD = /^(plugins|ngrok|oauth|oidc|basicAuth|groups|private|password|login|allow|tokens|deny)$/i;
const FOR_NGROK = ["access", "verify", "bucketPrivate"];
const TAKEN = [...FOR_NGROK, "linkCheck"];
/** A message about one of those, and the path to the value that it is about. */
const ABOUT_ONE = new RegExp(`^(?:plugins\\.(?:ngrok\\.)?)?((?:${TAKEN.join("|")})\\b.*?): `);

type Plugins = NonNullable<Config["plugins"]>;

/** The plugins' settings from config.ts, with the folder's own added. `idle` are the folder's keys that only config.ts can set. */
export function pluginsFor(dir: string, plugins: Plugins): { plugins: Plugins; idle: string[] } {
  const file = join(dir, SETTINGS_FILE);
  const problems = new Problems();
  const source = problems.attempt(() => read({ filePath: "data/site.yaml", onDisk: file })?.source, { file });
  problems.throwIfAny();
  const own = settingsIn(source ? [source] : []);
  const others = Object.keys(own).filter((key) => !TAKEN.includes(key) && !(key in siteSchema.shape));
  // Other keys are the site's own data, so a login that is written otherwise would be lost in silence.
  const stray = others.find((key) => LOGIN_WORD.test(key) || editsBetween(key.toLowerCase(), "access") <= 1);
  if (stray) refuse(`"${stray}" sets no login here`, "Write the login under access.", { file });

  const ngrok: Data = { ...plugins.ngrok };
  const merged: Data = { ...plugins, ngrok };
  for (const key of TAKEN.filter((key) => own[key] !== undefined && own[key] !== null)) {
    const settings = FOR_NGROK.includes(key) ? ngrok : merged;
    if (settings[key] !== undefined)
      refuse(`${key} is set both here and in config.ts`, "Remove one.", { file });
    settings[key] = own[key];
  }
  return { plugins: merged, idle: others.filter((key) => key in STANDARD || OPTION_NAMES.includes(key)) };
}

/** Has a message about such a setting name it as the file does, with its line. */
export function locatorFor(dir: string): (problem: Problem) => Problem {
  return (problem) => {
    const [start, written = ""] = ABOUT_ONE.exec(problem.message) ?? [];
    if (!start) return problem;
    const text = textAt(join(dir, SETTINGS_FILE));
    const path = Array.from(written.matchAll(/"(.*?)"|[^.[\]]+/g), ([name, quoted]) => quoted ?? name);
    const rest = problem.message.slice(start.length);
    const named = /^(?:unknown \w+ )?"(.*?)"/.exec(rest)?.slice(1) ?? [];
    const line = lineOfPath(text, [...path, ...named]);
    return line ? { ...problem, file: SETTINGS_FILE, line, message: `${written}: ${rest}` } : problem;
  };
}

import { BuildError, type Page, type Problem, type SiteBuilder } from "../../../lib/internal.ts";
import type { Settings } from "./options.ts";
import { secretsOf } from "./secrets.ts";

const ACCESS_KEY = /^(allow(ed|[-_]?list)?|access|oauth|basic[-_]?auth|password)$/i;
/** Keys that many sites use for something else, so they count only when they hold an email address. */
const PEOPLE_KEY = /^(emails|users|readers|viewers|groups?|roles?|audience)$/i;

/** Finds what was meant to keep people out, and does nothing. */
export function checkAccessKeys(settings: Settings, pages: Page[], builder: SiteBuilder): void {
  const { access, guardAccess } = settings;
  const problems: Problem[] = [];
  for (const page of pages) {
    const isBehindLogin = !page.audience.isPublic;
    for (const key in page.frontmatter) {
      const isAccess = ACCESS_KEY.test(key);
      if (!isAccess && !(isBehindLogin && PEOPLE_KEY.test(key))) continue;
      const namesPeople = /\w@\w|"domains"/.test(JSON.stringify(page.frontmatter[key]) ?? "");
      if (!namesPeople && !(isAccess && isBehindLogin)) continue;
      const { file = page.filePath, line } = builder.declarationOf(page.filePath, key) ?? {};
      problems.push({
        file,
        line,
        message: `"${key}" keeps nobody out: ${isBehindLogin ? "everyone who passes the login" : "anyone"} can read this`,
        hint: "Name a group in plugins.ngrok.access.groups, in config.ts, and write private: NAME here. If this key is your own data, rename it.",
        kind: "front matter that keeps nobody out",
      });
    }
  }
  if (guardAccess && problems.length) throw new BuildError(problems);
  for (const problem of problems) builder.warn(problem);

  const secrets = secretsOf(settings);
  if (secrets.some((secret) => secret.includes("undefined")))
    builder.warn({
      message:
        'a password or secret holds the word "undefined", so part of it may be a variable that is not set',
      hint: "Set the variable, in .env or in the workflow's env.",
    });
  const password = process.env.SITEBUILDER_PASSWORD?.trim();
  const isUsed = secrets.some((secret) => password && secret.includes(password));
  if (password && access && !isUsed && builder.flags.command !== "check")
    builder.warn({
      message: `SITEBUILDER_PASSWORD has no effect, since the access setting has a login${access.scope === "private" ? ", for private pages only" : ""}`,
      hint:
        access.scope === "private"
          ? 'To cover the whole site, add scope: "site" to access. Otherwise unset the variable.'
          : "Unset the variable.",
    });
}

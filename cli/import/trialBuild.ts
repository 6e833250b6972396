import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "yaml";
import { UNREACHED } from "../../lib/access/Access.ts";
import { type Page, type Problem, problemsOf, SiteBuilder } from "../../lib/internal.ts";
import { standard } from "../../plugins/standard.ts";
import { STARTER } from "../config.ts";
import { toYaml } from "./frontmatter.ts";
import type { OldSite } from "./OldSite.ts";
import type { Report } from "./Report.ts";

const MOST_ROUNDS = 12;

/** Builds what the import wrote, in memory, and takes out whatever stops that. All that it does and finds is reported. */
export async function trialBuild(src: string, old: OldSite, report: Report): Promise<SiteBuilder> {
  const urls = new Map<string, string>();
  const builder = new SiteBuilder({ ...STARTER, src }).use([
    ...standard({ cache: false, images: false, gitDates: false }),
    {
      version: 1,
      derivePages: ({ assets }) => assets.forEach(({ filePath, url }) => void urls.set(filePath, url)),
    },
  ]);
  const sources = new Map(old.pages.map(({ to, from }) => [`site/${to}`, from]));
  const move = (from: string, to: string): void => {
    mkdirSync(dirname(join(src, to)), { recursive: true });
    if (existsSync(join(src, from)) && !existsSync(join(src, to))) renameSync(join(src, from), join(src, to));
  };
  const settle = ({ file = "", message }: Problem): void => {
    // Only what the import wrote may be moved, and a fault in the theme is most likely a setting's.
    if (
      file === "data/site.yaml" ||
      !/^(site|public|data|includes)\//.test(file) ||
      !existsSync(join(src, file))
    )
      dropSetting(join(src, "data/site.yaml"), message, report);
    else {
      move(file, `unconverted/${file}`);
      const isPage = sources.get(file);
      report.add(
        isPage ? "fault" : "template",
        isPage || file,
        `it does not build, and is in unconverted/: ${message}`,
      );
    }
  };

  for (let round = 1; ; round++) {
    const outcome = await builder.build().catch((error) => ({ error }));
    if (!("error" in outcome)) {
      checkHome(outcome, report);
      break;
    }
    if (round === MOST_ROUNDS) throw outcome.error;
    problemsOf(outcome.error).forEach(settle);
  }
  for (const { file = "", message, kind } of builder.warnings) {
    if (kind !== UNREACHED) report.add("warning", sources.get(file) || file, message);
    // The old site served it, though nothing links to it.
    else if (old.publishesAllFiles) move(file, `public${urls.get(file)}`);
    else {
      move(file, `unconverted/${file}`);
      report.add("skipped", old.files.get(file) ?? file, "no page links to it");
    }
  }
  // Some files have moved.
  if (builder.warnings.some(({ kind }) => kind === UNREACHED)) await builder.build();
  return builder;
}

export function addRedirects(src: string, redirects: Record<string, string>): void {
  const path = join(src, "data/site.yaml");
  const settings = parse(readFileSync(path, "utf8"));
  writeFileSync(path, toYaml({ ...settings, redirects: { ...settings.redirects, ...redirects } }));
}

/** Takes out the setting that a message is about. Of the sidebar, only the entry. */
function dropSetting(path: string, message: string, report: Report): void {
  const settings = parse(readFileSync(path, "utf8"));
  const missing = /^sidebar: there is no page or folder "(.*)"/.exec(message)?.[1];
  const prune = (entries: { url?: string; items?: [] }[]): unknown[] =>
    entries.flatMap((entry) =>
      entry === missing
        ? []
        : entry.url === missing
          ? prune(entry.items ?? [])
          : entry.items
            ? { ...entry, items: prune(entry.items) }
            : entry,
    );
  const key = Object.keys(settings).find(
    (key) =>
      key !== "theme" &&
      (new RegExp(`\\b${key}\\b`).test(message) || message.includes(String(settings[key]))),
  );
  if (missing) settings.sidebar = prune(settings.sidebar);
  else if (key) delete settings[key];
  report.add("dropped", "data/site.yaml", message);
  writeFileSync(path, toYaml(settings));
}

function checkHome(pages: Page[], report: Report): void {
  const home = pages.find(({ url }) => url === "/");
  const isBlank = home?.html.find("main").length && !home.html.find("main a, main .prose *").length;
  if (isBlank) report.add("fault", "/", "the home page has no content. Write site/index.md");
}

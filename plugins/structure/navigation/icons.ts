// Icons for the links to well-known sites, in one file that holds only those that the site uses.

import { readFileSync } from "node:fs";
import { PACKAGE, type SiteBuilder, type SiteSettings } from "../../../lib/internal.ts";
import { settingsOf } from "../../shared/siteData.ts";

export const ICONS_URL = "/theme/icons.svg";
/** Each icon's SVG elements, by its name. scripts/bundleLibraries.ts writes it. */
export const ICON_SHAPES: string = `${PACKAGE}build/icons.json`;

/** Each icon's name in Bootstrap Icons, and the links that get it. */
export const ICONS: [name: string, links: RegExp][] = [
  ["envelope", /^mailto:|^[^\s:/]+@[^\s/]+$/],
  ["rss", /(feed|rss|atom)(\.xml)?\/?$/],
  ...Object.entries({
    github: "github.com",
    gitlab: "gitlab.com",
    git: "codeberg.org|bitbucket.org|sr.ht",
    bluesky: "bsky.app",
    "twitter-x": "x.com|twitter.com",
    linkedin: "linkedin.com",
    youtube: "youtube.com|youtu.be",
    instagram: "instagram.com",
    facebook: "facebook.com",
    threads: "threads.net|threads.com",
    discord: "discord.gg|discord.com",
    slack: "slack.com",
    telegram: "t.me",
    reddit: "reddit.com",
    twitch: "twitch.tv",
    tiktok: "tiktok.com",
    medium: "medium.com",
    substack: "substack.com",
    "stack-overflow": "stackoverflow.com",
  }).map(([name, hosts]): [string, RegExp] => [
    name,
    new RegExp(`^https?://([\\w-]+\\.)*(${hosts.replaceAll(".", "\\.")})(/|$)`, "i"),
  ]),
  // It has no one host, but a profile's address has this shape.
  ["mastodon", /^https:\/\/[^/]+\/@\w+\/?$/],
];

export const iconOf = (url: string): string | undefined => ICONS.find(([, links]) => links.test(url))?.[0];

/** The `repository` setting, or else the start of `editUrl`, if that is a git host's. */
export function repositoryOf({ repository, editUrl }: SiteSettings): string | undefined {
  if ((repository as unknown) === false) return undefined;
  if (/^https?:/.test(String(repository))) return repository;
  return /^(https:\/\/[^/]+\/[^/]+\/.+?)\/(-\/)?(_?edit|blob|tree|src)\//.exec(String(editUrl))?.[1];
}

export function addIcons(builder: SiteBuilder): void {
  if (!builder.hasFeature("linkIcons") || builder.assets.some(({ url }) => url === ICONS_URL)) return;
  const site = settingsOf(builder.data);
  const repository = repositoryOf(site);
  const names = new Set(repository ? [iconOf(repository) ?? "git"] : []);
  // Links may be written in several shapes, so this visits every text in the setting.
  JSON.stringify(site.social, (_, value) => {
    const name = typeof value === "string" && iconOf(value);
    if (name) names.add(name);
    return value;
  });
  if (!names.size) return;
  const shapes: Record<string, string> = JSON.parse(readFileSync(ICON_SHAPES, "utf8"));
  const symbols = [...names]
    .sort()
    .map((name) => `<symbol id="${name}" viewBox="0 0 16 16">${shapes[name]}</symbol>`);
  const credit = "<!-- Bootstrap Icons, (c) The Bootstrap Authors, MIT licence -->";
  builder.addAsset(ICONS_URL, `<svg xmlns="http://www.w3.org/2000/svg">${credit}${symbols.join("")}</svg>\n`);
}

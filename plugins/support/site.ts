import { BuildError, decodePath, encodePath, type SiteBuilder } from "../../lib/index.ts";

/** What `data/site.yaml` may say about the site. */
export interface SiteFacts {
  url?: string;
  title?: string;
  description?: string;
  author?: string | { name?: string };
}

export const NOT_FOUND_URL = "/404.html";
const LOCAL_URL = "http://localhost:8080";

export function factsOf(data: Record<string, unknown>): SiteFacts {
  return data.site ?? {};
}

/** A path or a link as a full URL on the site. */
export function absoluteUrl(data: Record<string, unknown>, link: string): string {
  if (/^([a-z][a-z0-9+.-]*:|\/\/)/i.test(link)) return link;
  const written = String(factsOf(data).url || LOCAL_URL);
  const base = URL.parse(written.includes("://") ? written : `https://${written}`);
  if (!base)
    throw new BuildError({
      message: `url in data/site.yaml is not a URL: ${written}`,
      hint: "Write it as https://example.com.",
    });
  const [, path = "", rest = ""] = /^\/?([^?#]*)(.*)$/s.exec(link) ?? [];
  return `${base.href.replace(/\/$/, "")}/${path
    .split("/")
    .map((part) => encodePath(decodePath(part)).replaceAll("/", "%2F"))
    .join("/")}${rest}`;
}

/** Has a pure helper write the file at `url`, unless the site has its own there. Returns whether it does. */
export function addGenerated(
  builder: SiteBuilder,
  url: string,
  helper: string,
  data: Record<string, unknown> = {},
): boolean {
  if ([...builder.pages, ...builder.assets].some((output) => output.url === url)) return false;
  const frontmatter = {
    permalink: url,
    layout: false,
    private: false,
    cel: false,
    template: true,
    aliases: [],
    edge: {},
  };
  builder.addPage({
    filePath: `site${url}.eta`,
    content: `<%~ ${helper}() %>`,
    frontmatter,
    data,
    listed: false,
  });
  return true;
}

/** Says so when a file that needs the site's address has to do without. */
export function noteMissingUrl(builder: SiteBuilder): void {
  if (factsOf(builder.data).url || builder.flags.command === "dev") return;
  builder.reporter.info?.(
    `Full URLs start with ${LOCAL_URL} until you deploy, or set url in data/site.yaml.`,
  );
}

/** XML has no way to hold these, even escaped. */
export function withoutControls(text: string): string {
  return text.replace(/[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|\p{Surrogate}/gu, "");
}

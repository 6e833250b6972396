import type { Page, SiteBuilder } from "../../lib/index.ts";
import { countOf } from "../../lib/index.ts";
import { NgrokPlugin } from "../ngrok.ts";
import { headersByGlob, lowerCased } from "./routes/headers.ts";
import { pageEdge, readSettings } from "./settings/options.ts";
import { rulesOf } from "./spec/Policy.ts";

/** What a site asks of ngrok beyond serving its files, for an output that must carry that over or name it. */
export interface EdgeFeatures {
  /** The headers that settings and front matter ask for, by the URL of each public page or asset. */
  headers: Map<string, Record<string, string>>;
  hasLoginForAll: boolean;
  /** The other settings that only ngrok can honour, by name. */
  settings: string[];
  /** The same for what pages ask for, with how many do. */
  ofPages: string[];
}

export function edgeFeaturesOf(pages: Page[], builder: SiteBuilder): EdgeFeatures {
  const plugin = builder.plugins.find((plugin) => plugin instanceof NgrokPlugin);
  const settings = readSettings(plugin?.options ?? {}, builder.flags);
  const { access, ips, countries, rateLimit, proxy, rules } = settings;
  const open = pages.filter((page) => !page.private);
  const edges = new Map(
    open.flatMap(({ url, frontmatter }) => {
      const edge = frontmatter.edge ? pageEdge.safeParse(frontmatter.edge).data : undefined;
      return edge ? [[url, edge] as const] : [];
    }),
  );
  const configured = headersByGlob(settings);
  const headers = new Map(
    [...open, ...builder.assets.filter((asset) => !asset.private)].map(({ url }) => [
      url,
      { ...configured(url), ...lowerCased(edges.get(url)?.headers ?? {}) },
    ]),
  );

  const inUse = {
    ips: ips.allow ?? ips.deny?.length,
    countries: countries.allow ?? countries.deny?.length,
    rateLimit,
    proxy: Object.keys(proxy).length,
    rules: rulesOf(rules).length,
  };
  const asking = {
    "the login, so private pages are left out": pages.length - open.length,
    "live expressions, which show as written": open.filter((page) => page.expressions.length).length,
    "edge.status": [...edges.values()].filter((edge) => edge.status).length,
    "edge.actions": [...edges.values()].filter((edge) => edge.actions.length).length,
    "the redirect by language": [...edges.values()].filter((edge) => edge.languages).length,
  };
  return {
    headers,
    hasLoginForAll: access?.scope === "site",
    settings: Object.entries(inUse).flatMap(([name, isUsed]) => (isUsed ? name : [])),
    ofPages: Object.entries(asking).flatMap(([name, total]) =>
      total ? `${name} (${countOf(total, "page")})` : [],
    ),
  };
}

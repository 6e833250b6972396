import { type Asset, countOf, type Page, type SiteBuilder } from "../../../lib/internal.ts";
import { HOST } from "../../shared/host.ts";

/** What a site asks of its host beyond serving its files, which a folder must carry over or name. */
export interface EdgeFeatures {
  /** The headers that settings and front matter ask for, by the URL of each public page or asset. */
  headers: Map<string, Record<string, string>>;
  /** The settings that a folder can't honour, by name. */
  settings: string[];
  /** The same for what pages ask for, with how many do. */
  ofPages: string[];
}

/** A page's `edge` front matter. */
type Edge = { headers?: object; status?: number; actions?: unknown[]; languages?: object };

/** `open` and `assets` are what the folder gets, and `total` counts the private pages too. */
export function edgeFeaturesOf(
  open: Page[],
  assets: Asset[],
  total: number,
  builder: SiteBuilder,
): EdgeFeatures {
  const host = HOST.of(builder);
  const edges = new Map(
    open.flatMap(({ url, frontmatter: { edge } }) => (edge ? [[url, edge as Edge]] : [])),
  );
  const headersAt = (url: string): Record<string, string> => {
    const own = Object.entries(edges.get(url)?.headers ?? {}).map(([name, value]) => [
      name.toLowerCase(),
      String(value),
    ]);
    return { ...host?.headersAt(url), ...Object.fromEntries(own) };
  };
  const asking = {
    "the login, so private pages are left out": total - open.length,
    "live expressions, which show as written": open.filter((page) => page.expressions.length).length,
    "edge.status": [...edges.values()].filter((edge) => edge.status).length,
    "edge.actions": [...edges.values()].filter((edge) => edge.actions?.length).length,
    "the redirect by language": [...edges.values()].filter((edge) => edge.languages).length,
  };
  return {
    headers: new Map([...open, ...assets].map(({ url }) => [url, headersAt(url)])),
    settings: host?.ownSettings ?? [],
    ofPages: Object.entries(asking).flatMap(([name, count]) =>
      count ? `${name} (${countOf(count, "page")})` : [],
    ),
  };
}

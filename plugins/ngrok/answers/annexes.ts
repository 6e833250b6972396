import type { Asset, SiteBuilder } from "../../../lib/internal.ts";
import { ANNEXES } from "../../shared/host.ts";
import type { Access } from "../settings/access.ts";
import { isReaderCel, mayRead } from "../settings/members.ts";
import { bearsCel, type Machine, machinesOf } from "../settings/tokens.ts";
import { partsOf } from "../spec/cel.ts";
import { onlyFor } from "./personal.ts";
import { digestOfParts, type Route, sizeOf } from "./Route.ts";

/** Lets one URL give each token more text. For a token of `hr`, `/llms.txt` is that file followed by `/hr/llms.txt`. */
export function withAnnexes(routes: Route[], builder: SiteBuilder, access: Access | undefined): Route[] {
  const machines = access ? machinesOf(access) : [];
  const annexes = ANNEXES.of(builder) ?? {};
  if (!access || !machines.length) return routes;
  const readersOf = ({ audience }: Asset): Machine[] =>
    machines.filter(({ names }) => mayRead(names, audience));
  return routes.map((route) => {
    const url = route.url.slice(builder.basePath.length);
    if (!annexes[url]) return route;
    const assetAt = (url: string): Asset[] => builder.assets.filter((asset) => asset.url === url);
    const [own, ...others] = [url, ...annexes[url]].flatMap(assetAt);
    const read = others.filter((asset) => readersOf(asset).length);
    if (!own || !read.length) return route;
    // At a public URL no login runs, so only a token says who is asking.
    const isOpen = route.audience.isPublic;
    const body = [own, ...read].flatMap((asset) => {
      const text = `${asset === own ? "" : "\n"}${Buffer.from(asset.bytes)}`;
      if (asset.audience.isPublic) return text;
      return onlyFor(isOpen ? bearsCel(readersOf(asset)) : isReaderCel(access, asset.audience), text);
    });
    const { "content-encoding": _, ...headers } = route.headers;
    return {
      ...route,
      body,
      unzipped: undefined,
      etag: undefined,
      headers: { ...headers, etag: [""], "cache-control": ["private, no-store"] },
      audience: read.reduce(
        (all, { audience }) => (audience.isPublic ? all : all.union(audience)),
        route.audience,
      ),
      isPersonal: true,
      bytes: sizeOf(body),
      version: digestOfParts(partsOf(body)),
    };
  });
}

import { type Asset, BuildError, digest, encodePath, type Page } from "../../../lib/index.ts";
import { NOT_FOUND_URL } from "../../support/site.ts";
import { pageEdge, type Settings } from "../settings/options.ts";
import { celString } from "../spec/cel.ts";
import { limits } from "../spec/limits.ts";
import { assetBody, pageBody } from "./bodies.ts";
import {
  contentTypeOf,
  fileHeaders,
  headersByGlob,
  headersOf,
  IMMUTABLE,
  lowerCased,
  REDIRECT_CACHE,
  REVALIDATE,
} from "./headers.ts";
import type { Inliner } from "./inline.ts";
import { aliasPaths, spellingsOf, variantsOf } from "./paths.ts";
import { digestOfParts, etagOf, isLive, type Route } from "./Route.ts";

type Owner = Pick<Page, "url" | "filePath" | "private">;
type Answer = Pick<Route, "status" | "headers" | "body" | "redirect" | "implied"> &
  Partial<Pick<Route, "actions">>;

/** Decides what each page and asset answers. */
export class RouteMaker {
  readonly #settings: Settings;
  readonly #configured: (url: string) => Record<string, string>;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#configured = headersByGlob(settings);
  }

  /** The page's own route first, then its redirects. */
  forPage(page: Page, inliner: Inliner): Route[] {
    const edge = pageEdge.parse(page.frontmatter.edge ?? {});
    const chosen = { ...this.#configured(page.url), ...lowerCased(edge.headers) };
    const contentType = chosen["content-type"] ?? contentTypeOf(page.url, true);
    const body = pageBody(page, contentType, inliner);
    const headers = fileHeaders(contentType, chosen);
    const status = page.notFound ? 404 : (edge.status ?? 200);
    const own = this.#route(page, [page.url], { status, headers, body, actions: edge.actions });
    const aliases = page.aliases.map((alias) =>
      this.#redirect(page, aliasPaths(alias), encodePath(page.url)),
    );
    return [own, ...aliases, ...this.#variants(page, variantsOf(page.url))];
  }

  forAsset(asset: Asset, inliner: Inliner): Route[] {
    const { assetOrigin, assetOriginBytes } = this.#settings;
    const content = assetBody(asset, inliner);
    const isText = typeof content === "string";
    if (assetOrigin && !isText && asset.bytes.length > assetOriginBytes && !this.#isPrivate(asset)) {
      return [this.#redirect(asset, [asset.url], assetOrigin.replace(/\/+$/, "") + encodePath(asset.url))];
    }

    const chosen = this.#configured(asset.url);
    const headers = fileHeaders(contentTypeOf(asset.url, isText), chosen);
    // The version in an asset() URL covers the file's own bytes, not the images inlined in it.
    const version = digest(asset.bytes);
    if (!chosen["cache-control"] && digest(content) === version) {
      headers["cache-control"] = [
        { cel: `(req.url.query == 'v=${version}' ? ${celString(IMMUTABLE)} : ${celString(REVALIDATE)})` },
      ];
    }
    const folder = /^(.*\/)index\.html$/.exec(asset.url)?.[1];
    const own = this.#route(asset, folder ? [asset.url, folder] : [asset.url], {
      status: asset.url === NOT_FOUND_URL ? 404 : 200,
      headers,
      body: [content],
    });
    return folder && folder !== "/"
      ? [own, ...this.#variants({ ...asset, url: folder }, [folder.slice(0, -1)])]
      : [own];
  }

  #variants(owner: Owner, urls: string[]): Route[] {
    return urls.length ? [this.#redirect(owner, urls, encodePath(owner.url), true)] : [];
  }

  #redirect(owner: Owner, urls: string[], redirect: string, implied = false): Route {
    const {
      "content-type": _type,
      "cache-control": _cache,
      location: _location,
      ...chosen
    } = this.#configured(owner.url);
    const headers = headersOf({ "cache-control": REDIRECT_CACHE, ...chosen });
    return this.#route(owner, urls, { status: 301, headers, body: [], redirect, implied });
  }

  #isPrivate(owner: Owner): boolean {
    return owner.private || this.#settings.access?.scope === "site";
  }

  #route(owner: Owner, urls: string[], answer: Answer): Route {
    const { status, headers, body, redirect, implied, actions = [] } = answer;
    const [isPrivate, live, content] = [this.#isPrivate(owner), isLive(body), digestOfParts(body)];
    if (isPrivate) headers["cache-control"] = [live ? "private, no-store" : "private, no-cache"];
    else if (live) headers["cache-control"] = ["no-store"];
    // Headers count too: a 304 would leave a browser with the old ones.
    const version = digest(
      JSON.stringify([urls, content, status, headers, redirect, actions.map(({ type }) => type)]),
    );
    const etag = live || redirect ? undefined : etagOf(version);
    if (etag) headers.etag = [etag];

    if (Object.keys(headers).length + (redirect ? 1 : 0) > limits.headersPerAction) {
      throw new BuildError({
        file: owner.filePath,
        message: `${owner.url} would have more than ngrok's ${limits.headersPerAction} headers: ${Object.keys(headers).join(", ")}`,
        hint: "Set fewer in edge.headers and plugins.ngrok.headers.",
      });
    }
    if (redirect && redirect.length > limits.headerBytes) {
      throw new BuildError({
        file: owner.filePath,
        message: `once encoded, this URL is over the ${limits.headerBytes} bytes that ngrok allows in a redirect`,
        hint: "Give it a shorter name or permalink.",
      });
    }
    return {
      url: urls[0] ?? owner.url,
      paths: urls.flatMap(spellingsOf),
      filePath: owner.filePath,
      status,
      headers,
      body,
      redirect,
      implied,
      etag,
      private: isPrivate,
      actions,
      bytes: body.reduce(
        (sum, part) => sum + Buffer.byteLength(typeof part === "object" && "cel" in part ? part.cel : part),
        0,
      ),
      version,
    };
  }
}

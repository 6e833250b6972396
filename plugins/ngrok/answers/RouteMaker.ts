import {
  type Asset,
  Audience,
  BuildError,
  digest,
  lazy,
  NOT_FOUND_URL,
  type Page,
} from "../../../lib/internal.ts";
import { spellingsOf } from "../../output/routes/paths.ts";
import type { Owner } from "../../output/routes/SiteRoute.ts";
import { pageEdge, type Settings } from "../settings/options.ts";
import { type Body, celString, type Part, partsOf, Utf8 } from "../spec/cel.ts";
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
import { detourByLanguage } from "./languages.ts";
import { personalBody, safeForMachines } from "./personal.ts";
import type { Relinker } from "./Relinker.ts";
import { digestOfParts, etagOf, isLive, type Route, sizeOf } from "./Route.ts";

// Not zlib, whose output differs between runtimes and processors.
const fflate = lazy<typeof import("fflate")>("fflate", import.meta.url);
const NO_EDGE = pageEdge.parse({});
const ASK_AGAIN = "private, no-cache";
/** Files that a layout may load. */
const FURNITURE = /^public\/.*\.(s?css|sass|m?[jt]s|woff2?|svg|png|webp|ico)$/i;

type Answer = Pick<Route, "status" | "headers" | "body" | "redirect" | "implied" | "isAlias"> &
  Partial<Pick<Route, "actions" | "detour">> & {
    /** The body's, if it is known. */
    digest?: string;
    /** Its `cache-control` behind a login, if a browser may keep it for longer than usual. */
    privateCache?: Part[];
  };

/** Makes the headers and the body with which ngrok sends a page, a file or a redirect. */
export class RouteMaker {
  readonly #settings: Settings;
  readonly #configured: (url: string) => Record<string, string>;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#configured = headersByGlob(settings);
  }

  forFile(file: Page | Asset, urls: string[], relinker: Relinker): Route {
    const body = personalBody(file, this.#settings.access);
    if (body) {
      // With an empty ETag it has the same header names as any file, and needs no rule of its own when packed.
      const headers = { ...fileHeaders("text/html; charset=utf-8", this.#configured(file.url)), etag: [""] };
      return { ...this.#route(file, urls, { status: 200, headers, body }), isPersonal: true };
    }
    return "content" in file ? this.#forPage(file, relinker) : this.#forAsset(file, urls, relinker);
  }

  #forPage(page: Page, relinker: Relinker): Route {
    const edge = page.frontmatter.edge ? pageEdge.parse(page.frontmatter.edge) : NO_EDGE;
    const configured = this.#configured(page.url);
    const chosen = edge === NO_EDGE ? configured : { ...configured, ...lowerCased(edge.headers) };
    const contentType = chosen["content-type"] ?? contentTypeOf(page.url, true);
    const body = safeForMachines(pageBody(page, contentType, relinker), this.#settings.access);
    const headers = fileHeaders(contentType, chosen);
    const status = page.notFound ? 404 : (edge.status ?? 200);
    const detour = edge.languages && detourByLanguage(page.url, edge.languages, relinker.basePath);
    if (detour) headers.vary = [[chosen.vary, detour.vary].filter(Boolean).join(", ")];
    const digest = body instanceof Utf8 ? page.outputDigest : undefined;
    return this.#route(page, [page.url], {
      status,
      headers,
      body,
      digest,
      actions: edge.actions,
      detour,
    });
  }

  #forAsset(asset: Asset, urls: string[], relinker: Relinker): Route {
    const { prebuilt } = this.#settings;
    const elsewhere = relinker.hostedAt(asset);
    // An object's name changes with the file, so the way to it must not be remembered.
    if (elsewhere)
      return this.redirect(asset, urls, elsewhere.href, { mayChange: Boolean(elsewhere.object) });
    const body = assetBody(asset, relinker);
    const isText = body instanceof Utf8 || typeof body[0] === "string";
    const isUnchanged = body instanceof Utf8 || !isText;

    const chosen = this.#configured(asset.url);
    const headers = fileHeaders(contentTypeOf(asset.url, isText), chosen);
    // The version in an asset() URL covers the file's own bytes, not the images inlined in it.
    const version = digest(asset.bytes);
    const byVersion = (kept: string, otherwise: string): Part[] => [
      { cel: `(req.url.query == 'v=${version}' ? ${celString(kept)} : ${celString(otherwise)})` },
    ];
    const hasVersion = !chosen["cache-control"] && isUnchanged && !prebuilt;
    if (!chosen["cache-control"] && asset.source && asset.url.includes(version.slice(0, 8)))
      headers["cache-control"] = [IMMUTABLE];
    else if (hasVersion) headers["cache-control"] = byVersion(IMMUTABLE, REVALIDATE);
    // Behind a login for the whole site, each page view would otherwise ask again for the styles, the scripts and the logo.
    const isFurniture = hasVersion && !asset.private && !asset.source && FURNITURE.test(asset.filePath);
    return this.#route(asset, urls, {
      status: asset.url === NOT_FOUND_URL && !prebuilt ? 404 : 200,
      headers,
      body,
      digest: isUnchanged ? version : undefined,
      privateCache: isFurniture ? byVersion(IMMUTABLE.replace("public", "private"), ASK_AGAIN) : undefined,
    });
  }

  /** A login for private pages, and a page's actions, go by exact paths. A pattern would get around them. */
  mayAnswerAnyPath(file: Page | Asset): boolean {
    const hasActions = "content" in file && pageEdge.parse(file.frontmatter.edge ?? {}).actions.length > 0;
    const isOpen =
      this.#settings.access?.scope === "site" ? Audience.PRIVATE.isWithin(file.audience) : !file.private;
    return !hasActions && isOpen;
  }

  redirect(
    owner: Owner,
    urls: string[],
    redirect: string,
    {
      status = 301,
      mayChange,
      ...more
    }: Partial<Pick<Route, "status" | "implied" | "isAlias">> & { mayChange?: boolean } = {},
  ): Route {
    const {
      "content-type": _type,
      "cache-control": _cache,
      location: _location,
      ...chosen
    } = this.#configured(owner.url);
    const isPermanent = !mayChange && (status === 301 || status === 308);
    const headers = headersOf(chosen, { "cache-control": [isPermanent ? REDIRECT_CACHE : REVALIDATE] });
    return this.#route(owner, urls, { status, headers, body: [], redirect, ...more });
  }

  /** After signing out, Back would show a stored page without asking the edge. So a browser may store only what pages load. */
  #mustBeForgotten(headers: Answer["headers"]): boolean {
    const { oauth, oidc } = this.#settings.access ?? {};
    return (
      Boolean(oauth ?? oidc) &&
      !/^(image|font|audio|video)\/|css|javascript|json|wasm/.test(String(headers["content-type"]))
    );
  }

  #route(owner: Owner, urls: string[], answer: Answer): Route {
    const { status, headers, redirect, implied, isAlias, detour, actions = [] } = answer;
    const zipped =
      this.#settings.precompress && !headers["content-encoding"] ? gzipped(answer.body) : undefined;
    const body = zipped ? [zipped] : answer.body;
    const content = (!zipped && answer.digest) || digestOfParts(partsOf(body));
    if (zipped) headers["content-encoding"] = ["gzip"];
    const { audience } = owner;
    const live = isLive(body);
    if (!audience.isPublic)
      headers["cache-control"] =
        live || this.#mustBeForgotten(headers) ? ["private, no-store"] : (answer.privateCache ?? [ASK_AGAIN]);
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
      unzipped: zipped && answer.body,
      redirect,
      implied,
      isAlias,
      detour,
      etag,
      audience,
      actions,
      bytes: sizeOf(body),
      version,
    };
  }
}

/** Nothing for a body that is live or binary, or that would take more of the policy once gzipped and in base64. */
function gzipped(body: Body): Uint8Array | undefined {
  const [text, more] = partsOf(body);
  if (typeof text !== "string" || more) return undefined;
  const plain = Buffer.from(text);
  const zipped = fflate().gzipSync(plain, { level: 9, mtime: 0 });
  return (zipped.length * 4) / 3 + 60 < plain.length ? zipped : undefined;
}

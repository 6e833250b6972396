import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import {
  Audience,
  encodePath,
  groupBy,
  lazy,
  markup,
  type Page,
  type Plugin,
  personalPartsOf,
  READERS,
  type SiteBuilder,
  type TemplateContext,
} from "../../../lib/internal.ts";
import { Fact } from "../../shared/Fact.ts";
import { aliasOf, everyoneAt, FOLLOWS_READERS, loginOf } from "../../shared/host.ts";
import { languagesOf, postTagOf } from "../../shared/siteData.ts";
import { OWN_INDEXES } from "./format.ts";
import { type Entry, holdsText, indexFiles } from "./indexFiles.ts";
import * as pageText from "./pageText.ts";

const esbuild = lazy<typeof import("esbuild")>("esbuild", import.meta.url);

const FOLDER = "/search-index";
const BASE_PATH = new Fact<string>("base path");
/** The box stays hidden where no script runs. `/` gives it the focus. Sites may have its hash in their CSP, so it must not change. */
const LOADER = `{const f=document.currentScript.previousElementSibling,i=f.elements[0];f.hidden=false;f.onsubmit=e=>e.preventDefault();i.addEventListener("focus",()=>import(f.dataset.script).then(m=>m.default(f)),{once:true});addEventListener("keydown",e=>{if(e.key=="/"&&!e.target.closest("input,textarea,select,[contenteditable]")){e.preventDefault();i.focus()}})}`;

/** Gives templates `searchBox()`, and a site that uses it an index and a script. */
export class SearchPlugin implements Plugin {
  readonly version = "1.0.0";

  #read!: (page: Page) => pageText.PageText | undefined;

  initialize(builder: SiteBuilder): void {
    this.#read = builder.usePageReader(pageText);
    builder.addHelper("searchBox", searchBox, { pure: true });
  }

  beforeBuild(builder: SiteBuilder): void {
    BASE_PATH.provide(builder, () => encodePath(builder.basePath));
  }

  async afterBuild(pages: Page[], builder: SiteBuilder): Promise<void> {
    const texts = new Map(
      pages.map((page) => [
        page,
        builder.remember(["search", page.outputDigest, page.expressions], () =>
          withoutText(this.#read(page)),
        ),
      ]),
    );
    const wanted = new Set([...texts.values()].flatMap((text) => text?.indexes ?? []));
    if (![...texts.values()].some(Boolean)) return;
    const first = languagesOf(builder)[0]?.code;
    // Without groups, only a public page's box needs the edge to name its reader's indexes.
    const hasOpenBox = pages.some((page) => page.audience.isPublic && texts.get(page));
    const everyone =
      everyoneAt(builder) ?? (FOLLOWS_READERS.of(builder) && hasOpenBox ? Audience.PRIVATE : undefined);
    const indexOf = (page: Page): string => nameOf(page.language ?? first, page.audience);
    const pagesByIndex = groupBy(pages, indexOf);
    // Any page's box may then ask for any index.
    const names = everyone
      ? [...new Set([...wanted, ...pages.filter(isSearched).map(indexOf)])]
      : [...wanted];
    const indexes = new Map(names.sort().map((name): [string, [Entry, string][]] => [name, []]));
    for (const page of pages) {
      const index = indexes.get(indexOf(page));
      if (!index || !isSearched(page)) continue;
      const href = encodePath(builder.basePath + page.url);
      const labels = labelsOf(page, builder);
      const text = pageText.withLabels(texts.get(page) ?? pageText.textOf(page), labels);
      const readText = (): string => pageText.withLabels(pageText.textOf(page), labels).texts;
      const title = String(page.frontmatter.title ?? text.heading ?? page.url);
      index.push([[href, title, text, readText], href + title + labels + page.outputDigest]);
    }

    const closed = [...indexes].flatMap(([name, entries]) =>
      name.endsWith(".private") ? entries.map(([entry]) => entry) : [],
    );
    for (const [name, entries] of indexes) {
      // A reader may search every group's index at once, so those count as one.
      const isSmall = holdsText(
        everyone && name.endsWith(".private") ? closed : entries.map(([entry]) => entry),
      );
      const make = (): Record<string, Uint8Array> =>
        Object.fromEntries(
          Object.entries(
            indexFiles(
              name,
              entries.map(([entry]) => entry),
              isSmall,
            ),
          ).map(([file, text]) => [file, Buffer.from(text)]),
        );
      const files = builder.remember(
        ["search index", name, isSmall, entries.map(([, version]) => version).join()],
        make,
      );
      // A page that differs between its readers is in no index, though its box may ask for an empty one.
      const own = pagesByIndex.get(name) ?? [];
      const from = own.filter((page) => !personalPartsOf(page));
      for (const [file, bytes] of Object.entries(files)) {
        const asset = builder.addAsset(`${FOLDER}/${file}`, bytes, { from });
        if (own[0] && !from.length) asset.audience = own[0].audience;
      }
    }
    if (everyone) {
      const items = names.flatMap((name) => {
        const audience = pagesByIndex.get(name)?.[0]?.audience ?? Audience.PUBLIC;
        return audience.isPublic ? [] : markup`<li ${READERS}="${audience.key}">${name}</li>`;
      });
      builder.addAsset(`${FOLDER}/${OWN_INDEXES}`, markup`<ul>${items}</ul>`.html).audience = everyone;
    }
    const entry = everyone ? "browserWithLogin" : "browser";
    const code = await builder.remember(["search script", entry], () => script(entry));
    builder.addAsset(`${FOLDER}/search.js`, code);
  }
}

/** Only a small site's index holds the text, and there it is quick to read again. */
const withoutText = (text: pageText.PageText | undefined): pageText.PageText | undefined =>
  text && { ...text, texts: "" };

/** A post's series and tags, where the theme shows those. They stand outside its text. */
function labelsOf({ frontmatter: { series, tags = [] } }: Page, builder: SiteBuilder): string {
  const shown = builder.hasFeature("tags") ? tags.filter((tag) => tag !== postTagOf(builder)) : [];
  return [...(series && builder.hasFeature("posts") ? [series].flat().slice(0, 1) : []), ...shown].join(
    " · ",
  );
}

const isSearched = ({ listed, isHtml, notFound, frontmatter }: Page): boolean =>
  listed && isHtml && !notFound && frontmatter.search !== false && !frontmatter.paginate;

/** Such as `pages`, `fr.private` or `pages.1a2b3c4d.private`. */
function nameOf(language: string | undefined, audience: Audience): string {
  const groups = audience.groups.length ? `.${aliasOf(audience)}` : "";
  return `${language ?? "pages"}${groups}${audience.isPublic ? "" : ".private"}`;
}

async function script(name: string): Promise<Uint8Array> {
  const entry = fileURLToPath(new URL(`./${name}${extname(import.meta.url)}`, import.meta.url));
  const { outputFiles } = await esbuild().build({
    entryPoints: [entry],
    bundle: true,
    minifyWhitespace: true,
    write: false,
    format: "esm",
    target: "es2022",
    tsconfigRaw: {},
  });
  // In one step, the short names would depend on whether this runs from its TypeScript source.
  const { code } = await esbuild().transform(outputFiles[0]?.contents ?? "", {
    minify: true,
    format: "esm",
    target: "es2022",
  });
  return Buffer.from(code);
}

/** A page behind the login searches the private pages too. With `script: false`, a script of the theme's must start the box. */
function searchBox(
  this: TemplateContext,
  {
    label = "Search",
    none = "Nothing found",
    found = "Results",
    failed = "Search is not available",
    script = true,
  } = {},
): string {
  const language = this.page.language ?? languagesOf(this)[0]?.code;
  const { audience } = this.page;

  // Every page searches the public pages, if the site can have any.
  const login = loginOf(this);
  const audiences = login?.coversAll && !login.public.length ? [] : [Audience.PUBLIC];
  const own = everyoneAt(this) && !audience.isPublic ? markup` data-own="${language ?? "pages"}"` : "";
  const ownIfSignedIn =
    FOLLOWS_READERS.of(this) && audience.isPublic && markup` data-own-if-signed-in="${language ?? "pages"}"`;
  const indexes = [...new Set([...audiences, ...(own ? [] : [audience])])]
    .map((one) => nameOf(language, one))
    .join(" ");
  return markup`<form class="search" role="search" hidden data-index="${indexes}"${own}${ownIfSignedIn} data-script="${BASE_PATH.of(this)}${FOLDER}/search.js" data-none="${none}" data-found="${found}" data-failed="${failed}"><input type="search" aria-label="${label}" placeholder="${label}" autocomplete="off"><p role="status"></p><div hidden><ol></ol></div><button type="submit" hidden>${label}</button></form>${{ html: script ? `<script>${LOADER}</script>` : "" }}`
    .html;
}

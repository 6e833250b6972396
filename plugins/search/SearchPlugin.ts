import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import {
  encodePath,
  lazy,
  markup,
  type Page,
  type Plugin,
  type SiteBuilder,
  type TemplateContext,
} from "../../lib/index.ts";
import { Fact } from "../Fact.ts";
import { languagesOf } from "../siteData.ts";
import { type Entry, indexFiles } from "./indexFiles.ts";
import * as pageText from "./pageText.ts";

const esbuild = lazy<typeof import("esbuild")>("esbuild", import.meta.url);

const FOLDER = "/search-index";
const BASE_PATH = new Fact<string>("base path");
/** The box stays hidden where no script runs. `/` gives it the focus. */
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
    if (!wanted.size) return;
    const first = languagesOf(builder)[0]?.code;
    const indexes = new Map([...wanted].sort().map((name): [string, [Entry, string][]] => [name, []]));
    for (const page of pages) {
      const index = indexes.get(nameOf(page.language ?? first, page.private));
      const { search, paginate } = page.frontmatter;
      if (!index || !page.listed || !page.isHtml || page.notFound || search === false || paginate) continue;
      const href = encodePath(builder.basePath + page.url);
      const text = texts.get(page) ?? pageText.textOf(page);
      const readText = (): string => pageText.textOf(page).texts;
      const title = String(page.frontmatter.title ?? text.heading ?? page.url);
      index.push([[href, title, text, readText], href + title + page.outputDigest]);
    }

    for (const [name, entries] of indexes) {
      const make = (): Record<string, Uint8Array> =>
        Object.fromEntries(
          Object.entries(
            indexFiles(
              name,
              entries.map(([entry]) => entry),
            ),
          ).map(([file, text]) => [file, Buffer.from(text)]),
        );
      const files = builder.remember(
        ["search index", name, entries.map(([, version]) => version).join()],
        make,
      );
      for (const [file, bytes] of Object.entries(files))
        builder.addAsset(`${FOLDER}/${file}`, bytes).private = name.endsWith(".private");
    }
    builder.addAsset(`${FOLDER}/search.js`, await builder.remember(["search script"], script));
  }
}

/** Only a small site's index holds the text, and there it is quick to read again. */
const withoutText = (text: pageText.PageText | undefined): pageText.PageText | undefined =>
  text && { ...text, texts: "" };

const nameOf = (language: string | undefined, isPrivate: boolean): string =>
  `${language ?? "pages"}${isPrivate ? ".private" : ""}`;

async function script(): Promise<Uint8Array> {
  const entry = fileURLToPath(new URL(`./browser${extname(import.meta.url)}`, import.meta.url));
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
  const indexes = [
    nameOf(language, false),
    ...(this.page.frontmatter.private ? [nameOf(language, true)] : []),
  ].join(" ");
  return markup`<form class="search" role="search" hidden data-index="${indexes}" data-script="${BASE_PATH.of(this)}${FOLDER}/search.js" data-none="${none}" data-found="${found}" data-failed="${failed}"><input type="search" aria-label="${label}" placeholder="${label}" autocomplete="off"><p role="status"></p><div hidden><ol></ol></div><button type="submit" hidden>${label}</button></form>${{ html: script ? `<script>${LOADER}</script>` : "" }}`
    .html;
}

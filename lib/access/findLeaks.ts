// Searches the finished site for text that stands only in sources which its readers may not see. It knows nothing of
// how that text got there, so it catches any plugin's or template's mistake.
import { contentOf } from "../model/assets.ts";
import type { Asset, Page } from "../model/Page.ts";
import { urlMatcher } from "../util/globs.ts";
import type { Problem } from "../util/problems.ts";
import { isHtmlUrl } from "../util/urls.ts";
import { countOf } from "../util/words.ts";
import { personalPartsOf } from "./personalParts.ts";
import { type Secret, Secrets, type SiteSources, textOf } from "./Secrets.ts";

interface Job extends SiteSources {
  makers: WeakMap<Page | Asset, string | undefined>;
}

const CODE = /\.(css|[cm]?js|map|svg)$/i;

export function findLeaks(job: Job): Problem[] {
  const { site } = job;
  // A page with no URL may still be served, as the one for visitors who are turned away is.
  const outputs = [...site.pages.filter(({ url, isFallback }) => url || isFallback), ...site.assets];
  const secrets = Secrets.of(job, [...new Set(outputs.map(({ audience }) => audience))]);
  if (!secrets) return [];

  const accepted = (site.options.mayQuote ?? []).map(urlMatcher);
  const asLoaded = new Map(site.originals.map((asset) => [asset.filePath, contentOf(asset)]));
  return outputs.flatMap((output) => {
    if (
      secrets.audiences.every((audience) => output.audience.isWithin(audience)) ||
      accepted.some((matches) => matches(output.url))
    )
      return [];
    // A project's file that is served as its author wrote it is its own source.
    if (!secrets.isPrebuilt && "bytes" in output && asLoaded.get(output.filePath) === contentOf(output))
      return [];
    const parts = personalPartsOf(output) ?? [
      { text: "content" in output ? String(output.outputBytes) : textOf(output) },
    ];
    const leaked = parts.flatMap(({ text, readers = output.audience }) =>
      secrets
        .in(text, readers)
        .filter(
          (secret) =>
            !isOnlyAName(secret.text, output.url, text) &&
            !secrets.isShownTo(secret, readers, output.filePath),
        ),
    );
    return leaked.length ? describe(output, leaked, job) : [];
  });
}

/** True if a one-word phrase stands in a file only as code: in a script or a stylesheet, or as an HTML tag, class or id. */
function isOnlyAName(phrase: string, url: string, text: string): boolean {
  if (CODE.test(url)) return /^[A-Za-z]+$/.test(phrase);
  if (!/^[a-z][\w-]*$/.test(phrase) || !isHtmlUrl(url)) return false;
  return !new RegExp(`(>[^<]*|(title|alt|label|content)="[^"]*)(?<![\\w-])${phrase}(?![\\w-])`).test(text);
}

/** The message for a leak. It names the hidden text's file and line, and never quotes it, since others may read the log. */
function describe(output: Page | Asset, leaked: Secret[], { sources, makers }: Job): Problem {
  const first = leaked.find(({ what }) => what === "text") ?? (leaked[0] as Secret);
  const hiddenIn = ({ holders }: Secret): string[] =>
    holders.flatMap(({ filePath, audience }) => (output.audience.isWithin(audience) ? [] : filePath));
  const [source = first.holders[0]?.filePath ?? ""] = hiddenIn(first);
  const others = new Set(leaked.flatMap((secret) => hiddenIn(secret).slice(0, 1))).size - 1;
  const maker = makers.get(output);
  const { isPrebuilt } = sources.of(source);
  const place = `${sources.of(source).nameOf(source)}${first.line && source === first.holders[0]?.filePath ? `:${first.line}` : ""}`;
  return {
    // A plugin's file has no source to open.
    file: maker ? undefined : output.filePath,
    message: `${output.url || "the page for visitors who are turned away"}${maker ? `, which plugin ${maker} made,` : ""} holds ${first.what} of ${place}${others > 0 ? ` and of ${countOf(others, "more page")}` : ""}, which some of its readers may not see`,
    hint: isPrebuilt
      ? "Keep those pages out of the other tool's search index and menus, or restrict this file in access.paths, or leave it out with --exclude. If it is meant, list its URL in build.mayQuote."
      : `${maker ? "A plugin names a file's pages in addAsset(url, content, { from }). " : ""}If this is meant, write quotable: true or quotable: title in that page, or list this URL in build.mayQuote.`,
    kind: "file with text of a hidden page",
  };
}

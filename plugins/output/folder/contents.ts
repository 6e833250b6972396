import {
  type Asset,
  BuildError,
  type Content,
  contentOf,
  digest,
  encodePath,
  type Page,
} from "../../../lib/internal.ts";
import { routesOfPage } from "../routes/fileRoutes.ts";
import { MANIFEST } from "./manifest.ts";

/** By path in the folder. */
export type Contents = Map<string, { content: string | Content; filePath: string; version: string }>;

/** The files for some pages and assets. `withAliases` adds a redirect page for each alias, or for a feed a copy, since its readers follow no such page. */
export function contentsOf(pages: Page[], assets: Asset[], basePath: string, withAliases: boolean): Contents {
  const contents: Contents = new Map();
  const add = (url: string, content: string | Content, filePath: string, version = digest(content)): void =>
    void contents.set(url.replace(/\/$/, "/index.html").slice(1), { content, filePath, version });
  for (const asset of assets) add(asset.url, contentOf(asset), asset.filePath);
  for (const page of pages) {
    const { outputBytes: bytes, filePath, isHtml } = page;
    // A static host makes the implied redirects by itself.
    for (const { url, file, isAlias } of routesOfPage(page)) {
      if (file) add(url, bytes, filePath, page.outputDigest);
      else if (isAlias && withAliases)
        add(
          /(\/|\.[a-z][a-z0-9]*)$/i.test(url) ? url : `${url}/`,
          isHtml ? redirectPage(basePath + page.url) : bytes,
          filePath,
        );
    }
  }

  for (const path of [...foldersOf(contents.keys()), MANIFEST]) {
    const file = contents.get(path);
    if (file)
      throw new BuildError({
        file: file.filePath,
        message: `/${path} can't be a file in the output: the name is taken by a folder or the manifest`,
        hint: "Rename it.",
      });
  }
  return contents;
}

/** Every folder that holds one of `paths`, parents before their children. */
export function foldersOf(paths: Iterable<string>): Set<string> {
  const folders = new Set<string>();
  for (const path of paths) {
    for (let end = path.indexOf("/"); end !== -1; end = path.indexOf("/", end + 1))
      folders.add(path.slice(0, end));
  }
  return folders;
}

function redirectPage(url: string): string {
  const href = encodePath(url).replaceAll("&", "&amp;");
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<title>Moved</title>
<link rel="canonical" href="${href}">
<meta name="robots" content="noindex">
<script>location.replace(document.querySelector("link").href + location.search + location.hash)</script>
<meta http-equiv="refresh" content="0; url=${href}">
<p>This page has <a href="${href}">moved</a>.</p>
</html>
`;
}

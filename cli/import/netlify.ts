import type { Folder } from "./Folder.ts";
import { recordOf } from "./OldSite.ts";

/** The redirects and headers in `netlify.toml`, as the text of `_redirects` and `_headers`. Conditions are kept, so that a build names them. */
export function hostFilesOf(folder: Folder): Record<"_redirects" | "_headers", string> {
  const { redirects = [], headers = [] } = folder.data(folder.find("netlify.toml"));
  const pairs = (table: unknown): string[] =>
    Object.entries(recordOf(table)).map(([key, value]) => `${key}=${value}`);
  const path = (text: unknown): string => String(text).replaceAll(" ", "%20");
  if (folder.find("vercel.json") && /"(redirects|rewrites|headers)"/.test(folder.text("vercel.json")))
    folder.report.add(
      "url",
      "vercel.json",
      "its redirects and headers are not converted: write them in public/_redirects and public/_headers",
    );
  return {
    _redirects: [redirects]
      .flat()
      .map(recordOf)
      .map(({ from, to, status = 301, force, query, conditions }) =>
        [path(from), ...pairs(query), path(to), `${status}${force ? "!" : ""}`, ...pairs(conditions)].join(
          " ",
        ),
      )
      .map((line) => `${line}\n`)
      .join(""),
    _headers: [headers]
      .flat()
      .map(recordOf)
      .flatMap((block) => [
        path(block.for),
        ...Object.entries(recordOf(block.values)).map(
          ([name, value]) => `  ${name}: ${String(value).trim().replace(/\s+/g, " ")}`,
        ),
      ])
      .map((line) => `${line}\n`)
      .join(""),
  };
}

import { type Asset, decodePath, isHtmlUrl, type Link, type Page, readHtml } from "../../../lib/internal.ts";

export const url: string = import.meta.url;

/** A file's links and ids, as a few strings, which are quick to keep between runs. */
export interface Summary {
  /** A line for each link: the key of the path that it leads to, and if they are not plain from that, its anchor and its spelling. */
  links: string;
  /** Each between line breaks. Absent where the file is not HTML. */
  anchors?: string;
  repeated?: string[];
}

/** `/a`, `/a/` and `/a/index.html` all arrive at one page. */
export function keyOf(path: string): string {
  if (path.endsWith("/")) return path.slice(0, -1);
  return path.endsWith("/index.html") ? path.slice(0, -"/index.html".length) : path;
}

const oneLine = (text: string): string => text.replace(/[\t\n]/g, " ");

export default function summarize(output: Page | Asset, found: () => Link[]): Summary {
  const lines = new Set<string>();
  for (const { written, path, hash, element } of found()) {
    const anchor = hash && decodePath(hash.slice(1).replace(/:~:.*/, ""));
    const key = keyOf(path);
    if (element?.name !== "form")
      lines.add(written === `${key}/` ? key : [key, anchor, written].map(oneLine).join("\t"));
  }
  const links = [...lines].map((line) => `${line}\n`).join("");
  if (!isHtmlUrl(output.url)) return { links };

  const named = readHtml("content" in output ? output : new TextDecoder().decode(output.bytes)).find(
    "[id], a[name]",
  );
  const ids = named.flatMap((element) => element.get("id") || []);
  const seen = new Set<string>();
  const repeated = ids.filter((id) => seen.size === seen.add(id).size);
  const names = named.flatMap((element) => (element.name === "a" && element.get("name")) || []);
  return {
    links,
    anchors: ["", ...ids, ...names, ""].join("\n").normalize(),
    ...(repeated.length && { repeated }),
  };
}

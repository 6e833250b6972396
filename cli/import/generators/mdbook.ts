import { posix } from "node:path";
import { decodePath } from "../../../lib/internal.ts";
import { commonmark } from "../../../lib/markdown/commonmark.ts";
import { addNamedFile, docsPage, docsSite } from "../docsSites.ts";
import type { Folder } from "../Folder.ts";
import {
  type Generator,
  listOf,
  type OldPage,
  placeOfFile,
  recordOf,
  type SidebarEntry,
  type SidebarGroup,
  tidyUrl,
} from "../OldSite.ts";
import { fenced, fencesIn, gap, type Note } from "../text/lines.ts";

const HELPER = /\\?\{\{\s*#(\w+)\s+([^{}]*?)\s*\}\}/g;
const ANCHOR = /ANCHOR(_END)?:\s*[\w-]+/;

export const mdbook: Generator = {
  name: "mdBook",
  recognises: (folder) => Boolean(folder.find("book.toml", "src/SUMMARY.md")),
  read(folder) {
    const config = folder.data(folder.find("book.toml"));
    const book = recordOf(config.book);
    const html = recordOf(recordOf(config.output).html);
    const src = posix.normalize(String(book.src ?? "src"));
    const site = docsSite(
      {
        title: book.title,
        description: book.description,
        author: listOf([book.authors]).join(", "),
        language: book.language,
      },
      {
        editUrl:
          html["edit-url-template"] && String(html["edit-url-template"]).replace(/\{path\}$/, `${src}/`),
        social: listOf([html["git-repository-url"]]),
      },
    );
    site.publishesAllFiles = true;
    const chapter = (link: string, title: string): OldPage | undefined => {
      const path = posix.normalize(decodePath(link).replace(/#.*/, ""));
      const known = site.pages.find(({ to }) => to === path);
      const from = folder.find(posix.join(src, path));
      const file = from && !known ? folder.page(from) : undefined;
      if (!from) folder.report.add("link", `${src}/SUMMARY.md`, link);
      if (!file) return known;
      const body = withoutHiddenLines(
        withIncludes(file.body, file.from, folder, folder.report.noter(file.from), 0),
        folder.report.noter(file.from),
      );
      const url = tidyUrl(path.replace(/(^|\/)readme\.md$/i, "$1index.md").replace(/\.md$/, ".html"));
      // The book shows no title of its own above a chapter, so one with a heading is titled by that.
      site.pages.push({ ...docsPage(file, path, url, /^#{1,2} |^=+$/m.test(body) ? {} : { title }), body });
      return site.pages.at(-1);
    };
    site.sidebar = readSummary(folder.text(folder.find(posix.join(src, "SUMMARY.md"))), chapter);
    if (!site.pages.some(({ url }) => url === "/")) site.pages[0]?.aliases.push("/");
    for (const [old, target] of Object.entries(recordOf(html.redirect))) {
      const url = tidyUrl(posix.resolve(posix.dirname(tidyUrl(old)), String(target).replace(/#.*/, "")));
      if (old.includes("#") || !site.pages.find((page) => page.url === url)?.aliases.push(tidyUrl(old)))
        folder.report.add("url", old, `it led to ${target}`);
    }
    for (const [from, path] of folder.under(src))
      if (!/\.md$|(^|\/)\./.test(path)) site.files.set(placeOfFile(path), from);
    Object.assign(site.settings ?? {}, {
      favicon: addNamedFile(site, folder, "theme/favicon.svg", "theme/favicon.png"),
    });
    return site;
  },
};

/** Chapters are links, in nested lists. Each heading but the title starts a part. */
function readSummary(
  text: string,
  chapter: (link: string, title: string) => OldPage | undefined,
): SidebarEntry[] {
  const top: SidebarGroup[] = [];
  const lists = [top];
  const tokens = commonmark().parse(text, {});
  for (const [index, { type, children, content }] of tokens.entries()) {
    const list = lists.at(-1) ?? top;
    if (type === "bullet_list_open")
      lists.push(tokens[index]?.level ? ((list.at(-1)?.items as SidebarGroup[]) ?? list) : list);
    if (type === "bullet_list_close") lists.pop();
    if (type === "hr") lists[0] = top;
    if (type === "heading_open" && index > 0) {
      lists[0] = [];
      top.push({ label: tokens[index + 1]?.content, items: lists[0] });
    }
    for (const [at, token] of (content.includes("](") && children ? children : []).entries()) {
      if (token.type !== "link_open") continue;
      const inside = children?.slice(
        at,
        children.findIndex((other, end) => end > at && other.type === "link_close"),
      );
      const label = inside?.map((part) => part.content).join("") ?? "";
      const href = token.attrGet("href");
      list.push({ label, url: href ? chapter(href, label) : undefined, items: [] });
    }
  }
  return top;
}

/** Fills in `{{#include file}}`, with a range of lines or an anchor after a colon. */
function withIncludes(text: string, from: string, folder: Folder, note: Note, depth: number): string {
  return text.replace(HELPER, (all, helper: string, argument: string) => {
    if (all.startsWith("\\")) return all.slice(1);
    if (helper === "title") return note("dropped", all) ?? "";
    if (!/^(include|rustdoc_include|playground)$/.test(helper)) return note("component", all) ?? all;
    const [path = "", first, last] = (argument.split(" ")[0] ?? "").split(":");
    const found = depth < 8 && folder.find(posix.join(posix.dirname(from), path));
    if (!found) return note("lost", all) ?? gap(argument);
    let lines = folder.text(found).replace(/\n$/, "").split("\n");
    const lineOf = (mark: string): number =>
      lines.findIndex((line) =>
        new RegExp(`${mark}:\\s*${first?.replace(/\W/g, "\\$&")}(?![\\w-])`).test(line),
      );
    if (/\D/.test(first ?? "") && lineOf("ANCHOR") < 0) return note("lost", all) ?? gap(argument);
    if (/\D/.test(first ?? ""))
      lines = lines.slice(lineOf("ANCHOR"), lineOf("ANCHOR_END") >>> 0).filter((line) => !ANCHOR.test(line));
    else if (first !== undefined)
      lines = lines.slice(Number(first || 1) - 1, Number(last ?? first) || undefined);
    const filled = withIncludes(
      lines.filter((line) => helper === "include" || !ANCHOR.test(line)).join("\n"),
      found,
      folder,
      note,
      depth + 1,
    );
    return helper === "playground" ? fenced("rust", filled) : filled;
  });
}

/** In Rust, a line that starts with `# ` is there only for the compiler, and `##` stands for `#`. */
function withoutHiddenLines(text: string, note: Note): string {
  const lines = text.split("\n");
  const fences = fencesIn(lines);
  let isRust = false;
  return lines
    .flatMap((line, at) => {
      if (fences[at] === "open") isRust = /[`~] *rust\b/.test(line);
      if (fences[at] !== "code" || !isRust) return line;
      return /^[\s>]*#( |$)/.test(line)
        ? (note("dropped", `a hidden line of Rust: ${line.trim()}`, line) ?? [])
        : line.replace(/^(\s*)##/, "$1#");
    })
    .join("\n");
}

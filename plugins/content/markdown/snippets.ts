// Fills an empty fence from a file: ```ts file=../a.ts#L3-L9

import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import {
  Audience,
  BuildError,
  decodeText,
  dedent,
  didYouMean,
  isInside,
  type Page,
  realPathOf,
  refuse,
  type SiteBuilder,
} from "../../../lib/internal.ts";
import { sourceLine } from "../../shared/sourceLine.ts";

export const SNIPPET = "data-snippet";

/** The marks of VS Code and VitePress, of mdBook, and of MkDocs. */
const MARK =
  /(?:#(end)?region\b[ \t]*([\w.-]*)|\bANCHOR(_END)?:\s*([\w.-]+)|--8<-- \[(?:start|(end)):([\w.-]+)\])/;
const SECRET_SETTING = /\b(credentials|clientSecret|apiKey)\s*:\s*\[?\s*["'`]/;

export function fillSnippets(page: Page, builder: SiteBuilder): void {
  const problems = page.html.find(`[${SNIPPET}]`).flatMap((slot) => {
    const written = slot.get(SNIPPET) ?? "";
    try {
      const [path = "", part] = written.split(/#(?=[^#]*$)/);
      const code = partOf(read(path, page, builder), part, path);
      const longest = [...code.matchAll(/`+/g)].reduce((most, [run]) => Math.max(most, run.length), 2);
      const fence = "`".repeat(longest + 1);
      const info = slot.get("data-info") || path.replace(/.*\./, "");
      slot.replace({ html: builder.renderMarkdown(`${fence}${info}\n${code}\n${fence}`, page).trim() });
      return [];
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      const line = sourceLine(page, page.content.indexOf(written));
      return error.problems.map((problem) => ({ ...problem, file: page.filePath, line }));
    }
  });
  if (problems.length) throw new BuildError(problems);
}

function read(path: string, page: Page, builder: SiteBuilder): string {
  const root = realPathOf(builder.root);
  const src = realPathOf(builder.src);
  const from = page.original ?? page;
  const wanted = path.startsWith("/") ? join(root, path) : resolve(src, dirname(from.filePath), path);
  if (!isInside(root, wanted) && !isInside(src, wanted))
    refuse(`${path} is outside the project`, "Copy the file into it.");
  builder.reporter.dependency?.(wanted);
  if (!existsSync(wanted) || !statSync(wanted).isFile())
    refuse(`there is no file ${path}`, "The path starts at this page's folder, or with / at the project's.");
  const file = realpathSync(wanted);
  if ([wanted, file].some((spelling) => /(^|[/\\])\.(?!\.[/\\])/.test(relative(root, spelling))))
    refuse(`${path} is a hidden file, which may hold secrets`, "Copy what you want to show into the fence.");

  const filePath = relative(src, file).replaceAll("\\", "/").normalize();
  const audience = builder.audienceOf(filePath);
  if (!page.audience.isWithin(audience))
    refuse(
      `${path} ${audience === Audience.NOBODY ? "belongs to a draft" : "is private"}, and this page is more open`,
      "Move the file, or hide this page too.",
    );
  if (filePath.startsWith("site/")) page.inputs = [...(page.inputs ?? []), filePath];
  const text = decodeText(readFileSync(file), () => {}).replaceAll("\r\n", "\n");
  if (file === join(root, "config.ts") && SECRET_SETTING.test(text))
    refuse(`${path} holds a password or a key`, "Copy what you want to show into the fence.");
  return text;
}

function partOf(text: string, part: string | undefined, path: string): string {
  const lines = text.replace(/\n$/, "").split("\n");
  const [, first, dash, last] = /^L(\d+)(?:(-)L?(\d*))?$/.exec(part ?? "") ?? [];
  if (!part) return lines.join("\n");
  if (first) {
    const from = Number(first);
    const to = dash ? Number(last || lines.length) : Number(first);
    if (from < 1 || to < from || to > lines.length)
      refuse(`${path} has no lines ${from} to ${to}`, `It has ${lines.length}.`);
    return dedent(lines.slice(from - 1, to).join("\n"));
  }
  const marks = lines.map((line) => {
    const found = MARK.exec(line);
    return (
      found && { ends: Boolean(found[1] ?? found[3] ?? found[5]), name: found[2] ?? found[4] ?? found[6] }
    );
  });
  const starts = marks.flatMap((mark, index) => (mark?.name === part && !mark.ends ? index : []));
  if (!starts.length)
    refuse(
      `${path} has no region "${part}"`,
      didYouMean(
        part,
        marks.flatMap((mark) => (mark && !mark.ends && mark.name) || []),
      ),
    );
  const shown = new Set<number>();
  for (const start of starts) {
    let depth = 0;
    const end = marks.findIndex((mark, index) => {
      if (index <= start || !mark) return false;
      depth += mark.ends ? -1 : 1;
      return mark.ends && (mark.name ? mark.name === part : depth < 0);
    });
    if (end === -1) refuse(`the region "${part}" in ${path} never ends`, "Add a comment with #endregion.");
    for (let index = start; index < end; index++) shown.add(index);
  }
  return dedent(lines.filter((_, index) => shown.has(index) && !marks[index]).join("\n"));
}

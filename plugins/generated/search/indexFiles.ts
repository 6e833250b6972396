import { digest } from "../../../lib/internal.ts";
import { fileOf, type IndexedPage, type Section, usualId } from "./format.ts";
import type { PageText } from "./pageText.ts";
import { postingsOf } from "./terms.ts";

/** Up to this much text, a visitor fetches it all. */
const SMALL_CHARACTERS = 250_000;
const SHARD_CHARACTERS = 40_000;
/** So that each file fits in an endpoint of its own. */
const FILE_CHARACTERS = 600_000;

export type Entry = [href: string, title: string, summary: PageText, readText: () => string];

export const holdsText = (entries: Entry[]): boolean =>
  entries.reduce((sum, [, , { characters }]) => sum + characters, 0) <= SMALL_CHARACTERS;

/** One index's files, by name. */
export function indexFiles(
  name: string,
  entries: Entry[],
  isSmall = holdsText(entries),
): Record<string, string> {
  const pages = entries.map(([href, title, { headings, trail }, readText]): string => {
    const lines = isSmall ? readText().split("\n") : [];
    const sections = headings.map(
      ([id, heading], index): Section =>
        [id && id === usualId(heading) ? 0 : id, heading, ...lines.slice(index, index + 1)] as Section,
    );
    return JSON.stringify([href, title, sections, ...(trail ? [trail] : [])] as IndexedPage);
  });
  if (isSmall) return { [fileOf(name, 0)]: `{"pages":[${pages.join(",")}]}` };

  const lines = postingsOf(entries.map(([, title, { terms }]) => [title, terms.split("\n")])).map((pair) =>
    pair.join(" "),
  );
  // Terms that start alike stay together if they can, so that one request serves a word as it is typed.
  const shards = split(
    lines,
    (length, line, before) => length > SHARD_CHARACTERS * (line.slice(0, 2) === before.slice(0, 2) ? 3 : 1),
  );
  const parts = split(pages, (length) => length > FILE_CHARACTERS);
  const version = digest(pages.join());
  const head = JSON.stringify({
    version,
    files: parts.length,
    shards: shards.map(([line = ""]) => line.split(" ")[0]),
  }).slice(1, -1);
  return Object.fromEntries([
    ...parts.map((part, number) => [
      fileOf(name, number),
      `{${number ? "" : `${head},`}"pages":[${part.join(",")}]}`,
    ]),
    ...shards.map((shard, number) => [
      fileOf(name, `t${number}`),
      JSON.stringify({ version, terms: shard.join(" ") }),
    ]),
  ]);
}

function split(lines: string[], isFull: (length: number, next: string, last: string) => boolean): string[][] {
  const parts: string[][] = [[]];
  let length = 0;
  for (const [index, line] of lines.entries()) {
    if (isFull(length, line, lines[index - 1] ?? "")) {
      parts.push([]);
      length = 0;
    }
    parts.at(-1)?.push(line);
    length += line.length;
  }
  return parts;
}

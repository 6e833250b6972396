import { readdirSync } from "node:fs";
import { join } from "node:path";
import { refuse } from "../util/problems.ts";
import type { Data } from "../util/values.ts";
import { textAt } from "./GitIgnore.ts";

/** What Obsidian's own settings say of a folder. */
export interface Vault {
  /** Whether a single newline breaks the line. */
  lineBreaks: boolean;
  /** Whether a file or folder is a template, or excluded. It takes a path on disk, with forward slashes. */
  excludes(path: string): boolean;
  /** Whether a note is in a folder that Obsidian Publish includes. Absent if it names none. */
  includes?(path: string): boolean;
}

const SAMPLE = 40;

/** Whether a quarter of the notes nearest to a folder's top have a `[[link]]` outside code. */
export function usesWikilinks(root: string): boolean {
  const notes: string[] = [];
  const folders = [root];
  for (const folder of folders)
    for (const entry of notes.length < SAMPLE && folders.length < 1000
      ? readdirSync(folder, { withFileTypes: true })
      : [])
      if (entry.isDirectory() && !/^(\.|node_modules$|dist$)/.test(entry.name))
        folders.push(join(folder, entry.name));
      else if (/\.md$/i.test(entry.name)) notes.push(join(folder, entry.name));
  const sample = notes.sort().slice(0, SAMPLE);
  const linking = sample.filter((note) =>
    /\[\[[\p{L}#][^\]\n]*\]\](?![([])/u.test(textAt(note).replace(/(`+|~{3,})[\s\S]*?\1/g, "")),
  );
  return linking.length > 0 && linking.length * 4 >= sample.length;
}

export function readVault(root: string): Vault {
  const read = (name: string): Data => {
    const file = join(root, ".obsidian", name);
    try {
      return Object(JSON.parse(textAt(file).trim() || "{}"));
    } catch {
      return refuse(
        `${file} is not JSON, and it may say which notes to keep out`,
        "Mend it, or open the vault in Obsidian.",
      );
    }
  };
  const app = read("app.json");
  const filters = [app.userIgnoreFilters ?? []].flat().map(String);
  const isPattern = (filter: string): boolean => /^\/.+\/$/.test(filter);
  const patterns = filters.filter(isPattern).map((filter) => new RegExp(filter.slice(1, -1), "i"));
  const prefixes = filters
    .filter((filter) => filter && !isPattern(filter))
    .map((filter) => filter.toLowerCase());
  const placesIn = (...settings: unknown[]): string[] =>
    settings.flat().flatMap(
      (place) =>
        (typeof place === "string" &&
          place
            .replace(/^\/|\/$|\.md$/g, "")
            .normalize()
            .toLowerCase()) ||
        [],
    );
  const excluded = placesIn(
    read("templates.json").folder ?? "templates",
    read("plugins/templater-obsidian/data.json").templates_folder,
    read("daily-notes.json").template,
    read("publish.json").excluded,
  );
  const included = placesIn(read("publish.json").included);
  const pathOf = (onDisk: string): string =>
    onDisk
      .slice(root.length + 1)
      .normalize()
      .toLowerCase();
  const isIn = (places: string[], path: string): boolean =>
    places.some((place) => path.startsWith(`${place}/`) || path === `${place}.md`);
  return {
    lineBreaks: app.strictLineBreaks !== true,
    includes: included.length ? (onDisk) => isIn(included, pathOf(onDisk)) : undefined,
    excludes(onDisk) {
      const path = pathOf(onDisk);
      return (
        isIn(excluded, path) ||
        prefixes.some((prefix) => path.startsWith(prefix)) ||
        patterns.some((pattern) => pattern.test(path))
      );
    },
  };
}

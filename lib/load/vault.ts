import { existsSync } from "node:fs";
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
}

/** The vault that has its root at one of `folders`. */
export function findVault(folders: string[]): Vault | undefined {
  const root = folders.find((folder) => existsSync(join(folder, ".obsidian")));
  if (!root) return undefined;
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
  const places = [
    read("templates.json").folder ?? "templates",
    read("plugins/templater-obsidian/data.json").templates_folder,
    read("daily-notes.json").template,
    read("publish.json").excluded,
  ]
    .flat()
    .flatMap(
      (place) => (typeof place === "string" && place.replace(/^\/|\/$|\.md$/g, "").toLowerCase()) || [],
    );
  return {
    lineBreaks: app.strictLineBreaks !== true,
    excludes(onDisk) {
      const path = onDisk
        .slice(root.length + 1)
        .normalize()
        .toLowerCase();
      return (
        places.some((place) => path.startsWith(`${place}/`) || path === `${place}.md`) ||
        prefixes.some((prefix) => path.startsWith(prefix)) ||
        patterns.some((pattern) => pattern.test(path))
      );
    },
  };
}

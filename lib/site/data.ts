import { offsetIn } from "../util/dates.ts";
import type { Problems } from "../util/problems.ts";
import { suggest } from "../util/suggest.ts";
import { clone, type Data, isRecord, put } from "../util/values.ts";

/** Nests data files by their paths: `data/a/b.yaml` is `a.b`. `files` are sorted, so `a.yaml` comes before `a/`. */
export function nestData(files: { filePath: string; value: unknown }[], problems: Problems): Data {
  const root: Data = {};
  for (const { filePath, value } of files) {
    const [, ...names] = filePath.replace(/\.\w+$/, "").split("/");
    if (!insert(root, names, clone(value))) {
      problems.add({
        file: filePath,
        message: `it.data.${names.join(".")} is already taken by another data file`,
        hint: "Rename one of them, or merge the two.",
      });
    }
  }
  return root;
}

/** `timezone` from `data/site.yaml`. Without a theme, a value that names no zone is the site's own data. */
export function zoneOf({ site }: Data, hasTheme: boolean, problems: Problems): string | undefined {
  const zone = isRecord(site) && site.timezone;
  if (!zone) return undefined;
  try {
    offsetIn(String(zone), 0);
    return String(zone);
  } catch {
    const near = suggest(String(zone), Intl.supportedValuesOf("timeZone"));
    if (hasTheme)
      problems.add({
        file: "data/site.yaml",
        message: `timezone: there is no zone "${zone}"`,
        hint: near ? `Did you mean "${near}"?` : "Write one such as Asia/Tokyo.",
      });
    return undefined;
  }
}

function insert(parent: Data, [name = "", ...below]: string[], value: unknown): boolean {
  const taken = Object.hasOwn(parent, name);
  if (!taken) put(parent, name, below.length ? {} : value);
  if (!below.length) return !taken;
  const child = parent[name];
  return isRecord(child) && insert(child, below, value);
}

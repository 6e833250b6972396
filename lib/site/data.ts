import { offsetIn } from "../util/dates.ts";
import type { Problems } from "../util/problems.ts";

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

/** Fills in what `own` lacks, at any depth. A theme lists a setting that has no default as `null`. */
export function fillFrom(own: Data, theirs: Data): Data {
  for (const [key, value] of Object.entries(theirs)) {
    const mine = Object.hasOwn(own, key) ? own[key] : undefined;
    if (isRecord(mine) && isRecord(value)) fillFrom(mine, value);
    else if (isRecord(value)) put(own, key, mine ?? fillFrom({}, value));
    else if (value !== null) put(own, key, mine ?? value);
  }
  return own;
}

/** `timezone` from `data/site.yaml`, if it names a zone. */
export function zoneOf({ site }: Data): string | undefined {
  try {
    if (!isRecord(site) || !site.timezone) return undefined;
    offsetIn(String(site.timezone), 0);
    return String(site.timezone);
  } catch {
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

// What `build.strictPrivacy` changes: each finding here stops the build or is put right with it, and is a warning without.
import type { Source } from "../load/Loader.ts";
import { PHOTO, withoutLocation } from "../access/photoLocation.ts";
import type { Asset, Page } from "../model/Page.ts";
import { hidingKeyOf, nearMissesIn } from "../access/nearMisses.ts";
import { memo } from "../util/values.ts";
import { countOf } from "../util/words.ts";
import type { Build } from "./Build.ts";

export const UNREACHED = "file that no page links to";

const cleaned = new WeakMap<Uint8Array, Uint8Array>();

export function checkNearMisses({ site, problems, warnings }: Build, sources: Source[]): void {
  const report = site.options.strictPrivacy ? problems.add.bind(problems) : warnings.add;
  for (const source of sources) nearMissesIn(source).forEach((problem) => void report(problem));
  for (const asset of [...site.assets]) {
    if (/\/\.defaults?\.\w+$/i.test(asset.filePath)) site.assets.splice(site.assets.indexOf(asset), 1);
    const key = hidingKeyOf(asset);
    if (!key) continue;
    const isWithheld = asset.filePath.startsWith("site/");
    if (isWithheld) site.assets.splice(site.assets.indexOf(asset), 1);
    report({
      file: asset.filePath,
      message: `this file sets "${key}", but it is not a page, so ${isWithheld ? "it is withheld" : "that hides nothing"}`,
      hint: "Pages lie under site/, and end in .md, .html or .eta. Rename or move it.",
      kind: "front matter in a file that is not a page",
    });
  }
}

/** Says when the next page that is dated in the future is due. Its name may be a secret, unless it is due within a day. */
export function reportHeld({ site, reporter }: Build): void {
  const dueAt = (page: Page): number => Number(page.frontmatter.date);
  const held = site.withheld
    .filter(({ frontmatter }) => !frontmatter.draft)
    .sort((a, b) => dueAt(a) - dueAt(b));
  const [next] = held;
  if (!next) return;
  const isSoon = !next.private && dueAt(next) - Date.now() < 86_400_000;
  const due = new Date(dueAt(next)).toISOString().replace(/T(.{5}).*/, " $1 UTC");
  const advice = isSoon
    ? "Dates with no zone follow timezone in data/site.yaml."
    : "--drafts shows what is held.";
  reporter.info?.(
    `Held back ${countOf(held.length, "page")} dated in the future. ${isSoon ? next.filePath : "The next"} is due at ${due}. ${advice}`,
  );
}

/** Says which files under `site/` no page reaches. Their names may be secrets, so a log only counts them. */
export function reportUnreached({ site, warnings }: Build, files: Asset[]): void {
  const isLeftOut = site.options.strictPrivacy;
  for (const { filePath } of files)
    warnings.add({
      file: filePath,
      message: `no page links to this file, ${isLeftOut ? "so it is left out" : "but it is published"}`,
      hint: isLeftOut
        ? "To serve it anyway, move it to public/, or list it in build.publish."
        : "To serve it on purpose, move it to public/. build.strictPrivacy leaves such files out.",
      kind: UNREACHED,
    });
}

export function removeLocations({ site, warnings, reporter }: Build, isPrebuilt: boolean): void {
  let removed = 0;
  for (const asset of site.assets.filter(({ url }) => PHOTO.test(url))) {
    const bytes = memo(cleaned, asset.bytes, () => withoutLocation(asset.bytes));
    if (bytes === asset.bytes) continue;
    if (site.options.strictPrivacy && ++removed) asset.bytes = bytes;
    else
      warnings.add({
        file: asset.filePath,
        message: "this photo is published with the place where it was taken",
        hint: isPrebuilt
          ? "Remove its GPS data, or leave it out with --exclude."
          : "build.strictPrivacy removes that.",
        kind: "photo with a location",
      });
  }
  if (removed) reporter.info?.(`Removed the location from ${countOf(removed, "photo")}.`);
}

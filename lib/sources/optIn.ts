// Some vaults publish every note that does not opt out, and others only those that opt in.

import { YES } from "../load/frontmatter.ts";
import type { Source } from "../load/Loader.ts";
import { lineOfPath } from "../load/schemaFaults.ts";
import { countOf } from "../util/words.ts";
import type { ListContext } from "./SourceProvider.ts";
import { isSettings, settingsIn } from "./Themes.ts";
import type { Vault } from "./vault.ts";

/** The `kind` of the warning that it is not clear which of the two a folder wants. A first deploy with no login stops at it. */
export const UNDECIDED = "notes that may not be meant for publishing";

/**
 * Returns a test for the notes that are published only with `publish: true`. The `publish` setting decides. Without it, a
 * vault opts in if Obsidian Publish has a list of folders, or if a note has Digital Garden's `dg-publish: true`.
 */
export function choiceOfNotes(
  sources: Source[],
  vault: Vault | undefined,
  pathOf: (filePath: string) => string,
  { problems, warn }: ListContext,
): (filePath: string) => boolean {
  const { publish } = settingsIn(sources);
  const marked = sources.flatMap((source) => ("frontmatter" in source ? source : []));
  const saying = (key: RegExp, value: RegExp): Source[] =>
    marked.filter(({ frontmatter }) =>
      Object.keys(frontmatter).some((name) => key.test(name) && value.test(String(frontmatter[name]))),
    );
  if (publish !== undefined && publish !== "marked" && publish !== "all") {
    const settings = sources.find(isSettings);
    problems.add({
      file: "data/site.yaml",
      line: lineOfPath((settings?.kind === "data" && settings.text) || "", ["publish"]),
      message: "publish: must be marked or all",
      hint: "With marked, only notes that say publish: true are published.",
    });
  }
  if (publish === "all") return () => false;
  if (publish !== undefined || vault?.includes || saying(/^dg-publish$/i, YES).length)
    return (filePath) => !vault?.includes?.(pathOf(filePath).replaceAll("\\", "/"));

  const [chosen, ...more] = saying(/^publish$/i, YES);
  const deciding = saying(/^publish$/i, /^(?!null$)./);
  const isDecided = ({ filePath }: Source): boolean =>
    deciding.some(
      (other) => other.kind === "defaults" && filePath.startsWith(other.filePath.replace(/[^/]*$/, "")),
    );
  const decided = new Set(deciding);
  const silent = chosen
    ? marked.filter((source) => source.kind === "page" && !decided.has(source) && !isDecided(source))
    : [];
  if (silent.length)
    warn({
      message: `publish: true is in ${countOf(more.length + 1, "file")}, but the ${countOf(silent.length, "note")} without it will be published too`,
      hint: "In _site.yaml, write publish: marked to publish only the notes that say so, or publish: all.",
      kind: UNDECIDED,
    });
  return () => false;
}

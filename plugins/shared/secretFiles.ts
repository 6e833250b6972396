import { closeSync, openSync, readSync, statSync } from "node:fs";
import { isInside, refuse, type SiteBuilder, sourcesOf } from "../../lib/internal.ts";

/** Refuses a place for a file with secrets, such as the policy or the cache, from which it would be published. */
export function refuseIfPublished(path: string, what: string, builder: SiteBuilder): void {
  const { src, flags, plugins } = builder;
  const outs = plugins.flatMap((plugin) => {
    const { section, options } = plugin as { section?: string; options?: { out?: string } };
    return section === "folder" ? (flags.out ?? options?.out ?? "dist") : [];
  });
  const sources = sourcesOf(builder).providers.flatMap((provider) => provider.folderPublishing(path) ?? []);
  // An output folder that holds the sources is refused anyway, with a clearer message.
  const folder = [...sources, ...outs.filter((out) => !isInside(out, src))].find((folder) =>
    isInside(folder, path),
  );
  if (folder)
    refuse(
      `${what} can't be written to ${path}, since it would be published with ${folder}`,
      "It can hold passwords and private pages. Put it under .sitebuilder/.",
    );
}

/** Refuses to replace what is at `path`, unless that is empty or `looksOurs`. */
export function refuseIfForeign(path: string, what: string, looksOurs: () => boolean): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  const isOurs =
    !stats || /(^|[/\\])\.sitebuilder[/\\]/.test(path) || (stats.isFile() && (!stats.size || looksOurs()));
  if (!isOurs)
    refuse(
      `${what} can't be written to ${path}, since SiteBuilder did not write what is there`,
      "Move that away, or choose another path.",
    );
}

/** A part of a file, as text. A negative `start` counts from its end. */
export function partOf(path: string, start: number, length: number): string {
  const buffer = Buffer.alloc(length);
  const descriptor = openSync(path, "r");
  try {
    return buffer.toString(
      "latin1",
      0,
      readSync(descriptor, buffer, 0, length, start < 0 ? Math.max(0, statSync(path).size + start) : start),
    );
  } finally {
    closeSync(descriptor);
  }
}

import { version } from "../../../../lib/internal.ts";
import type { Settings } from "../../settings/options.ts";
import type { ApiError } from "../errors.ts";

/** A block to paste into a bug report. It holds codes and counts, and no key, address or text of ngrok's. */
export function bugReport(rows: Map<string, string>, faults: ApiError[], settings: Settings): string {
  const { bun, node } = process.versions;
  const { layout, maxRules, precompress, access } = settings;
  const login =
    Object.keys(access ?? {}).find((key) => !["scope", "groups", "paths", "public"].includes(key)) ?? "none";
  const byResult = new Map<string, string[]>();
  for (const [name, result] of rows)
    byResult.set(result, [...(byResult.get(result) ?? []), name.replace(/^Action /, "")]);
  return [
    "\nFor a bug report:",
    "```",
    `SiteBuilder ${version()}, ${bun ? `Bun ${bun}` : `Node ${node}`}, ${process.platform} ${process.arch}`,
    `layout ${layout}, maxRules ${maxRules}, precompress ${precompress}, login ${login}`,
    ...[...byResult].map(([result, names]) => `${names.join(", ")}: ${result}`),
    ...faults.map(
      ({ code, status }) => `Error: ${code ? `ERR_NGROK_${code}` : `status ${status ?? "none"}`}`,
    ),
    "```",
  ].join("\n");
}

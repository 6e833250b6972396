import { countOf, formatSize } from "../../lib/internal.ts";
import { allOf, isBinary, type Routes } from "./answers/Route.ts";
import type { Plan } from "./policy/compile.ts";
import { METERED_ACTIONS } from "./spec/limits.ts";
import { rulesOf } from "./spec/Policy.ts";

import { describeKinds, heaviest, nameOf } from "./weight.ts";

export function describePlan(
  { layout, policy, shards }: Plan,
  bytes: number,
  site: Routes,
  file: string,
): string[] {
  const shardBytes = shards.reduce((sum, shard) => sum + Buffer.byteLength(shard.text), 0);
  const rest = shards.length
    ? `, and ${countOf(shards.length, "shard")} of ${formatSize(shardBytes)} in all`
    : "";
  const types = new Set(rulesOf(policy).flatMap(({ actions }) => actions.map(({ type }) => type)));
  const hasAliases = layout === "rules" && site.routes.some(({ isAlias }) => isAlias);
  const metered = METERED_ACTIONS.filter((type) => types.has(type) || (type === "redirect" && hasAliases));
  const way = hasAliases ? " Aliases cost nothing with --layout packed." : "";
  return [
    `Policy: ${countOf(rulesOf(policy).length, "rule")} in the ${layout} layout, ${formatSize(bytes)}${rest} → ${file}`,
    describeKinds(site, bytes + shardBytes),
    ...(metered.length
      ? [`Metered actions: ${metered.join(", ")}. ngrok charges units each time that one runs.${way}`]
      : []),
  ];
}

export function describeRoutes(site: Routes): string[] {
  const binary = site.routes.filter(isBinary);
  const note = `Binary: ${countOf(binary.length, "file")}, such as ${binary[0] && nameOf(binary[0])}, served through decodeBase64(). That rests on undocumented behaviour, so each deploy checks it.`;
  return [`Heaviest: ${heaviest(allOf(site))}`, ...(binary.length ? [note] : [])];
}

import { isDeepStrictEqual } from "node:util";
import { stringify as toToml } from "smol-toml";
import { stringify } from "yaml";
import { parseData } from "../../lib/load/formats.ts";
import { TEXT_KEYS } from "../../lib/load/frontmatter.ts";
import type { Data } from "../../lib/util/values.ts";
import type { OldFile } from "./OldSite.ts";

/** Short lists go on one line, as people write them. */
export function toYaml(data: unknown): string {
  return stringify(data, { lineWidth: 0 }).replace(
    /^( *)(\S+):\n((?:\1 {2}- [\w/][\w ./-]*\n){1,6})(?!\1 )/gm,
    (_, indent, key, items) =>
      `${indent}${key}: [${items.replace(/^ *- /gm, "").trim().split("\n").join(", ")}]\n`,
  );
}

/** Front matter that holds `wanted`. Lines that need no change stay as they were, comments and all. */
export function rewriteHead({ head, data }: OldFile, wanted: Data): string {
  const plain: Data = JSON.parse(JSON.stringify(wanted));
  if (!Object.keys(plain).length) return "";
  const [, opening, block = "", closing] = /^\s*((?:---|\+\+\+)[ \t]*\n)([\s\S]*?)(.*\n?)$/.exec(head) ?? [];
  const format = opening?.startsWith("+") ? "toml" : "yaml";
  const isKept = (key: string): boolean => key in plain && isDeepStrictEqual(plain[key], data[key]);
  const added = Object.fromEntries(Object.entries(plain).filter(([key]) => !isKept(key)));
  try {
    // In TOML, the keys at the top end where the first table starts.
    const [top = "", ...tables] = format === "toml" ? block.split(/^(?=\[+[\w."-]+\]+\s*$)/m) : [block];
    const entries = top.split(format === "toml" ? /^(?=[\w-]+\s*=)/m : /^(?=[\w-]+\s*:|#)/m);
    const kept = entries
      .filter((entry) => !/^[\w-]/.test(entry) || isKept(/^[\w-]+/.exec(entry)?.[0] ?? ""))
      .join("");
    const news = Object.keys(added).length
      ? format === "toml"
        ? `${toToml(added)
            .trim()
            .replace(/\[ (.*) \]$/gm, "[$1]")}\n`
        : toYaml(added)
      : "";
    const text = kept.replace(/(?<=\n|^)\n*$/, (gap) => news + gap) + tables.join("");
    if (opening && isDeepStrictEqual(parseData(text, format, TEXT_KEYS), plain))
      return `${opening}${text}${closing?.trim()}\n`;
  } catch {
    // It is written anew below.
  }
  return `---\n${toYaml(plain)}---\n`;
}

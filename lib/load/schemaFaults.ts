import type * as z from "zod";
import { lazy } from "../util/lazy.ts";
import { lineAt, type Problem } from "../util/problems.ts";
import { didYouMean } from "../util/suggest.ts";
import { lineOfKey } from "./frontmatter.ts";

const yaml = lazy<typeof import("yaml")>("yaml");

/** The line of a value in a YAML or JSON text, or else of the nearest value around it. In TOML, that of its top key. */
export function lineOfPath(text: string, path: PropertyKey[]): number | undefined {
  const { parseDocument, isMap, isNode } = yaml();
  const document = parseDocument(text, { logLevel: "silent" });
  for (let depth = path.length; depth > 0; depth--) {
    const parent = document.getIn(path.slice(0, depth - 1), true);
    const node = isMap(parent)
      ? parent.items.find(({ key }) => String(key) === path[depth - 1])?.key
      : document.getIn(path.slice(0, depth), true);
    if (isNode(node) && node.range) return lineAt(text, node.range[0]);
  }
  return lineOfKey(text, String(path[0]));
}

/** A schema's issues as problems, each at its line in `text`. `keys` are those to suggest for one that is unknown. */
export function problemsIn(
  text: string,
  issues: z.core.$ZodIssue[],
  keys: string[],
  above: PropertyKey[] = [],
): Problem[] {
  return issues.flatMap((issue): Problem[] => {
    const path = [...above, ...issue.path];
    // Of a union's forms, one that fails only in a detail is the one that was meant.
    const isDetail = ([first]: z.core.$ZodIssue[]): boolean =>
      first?.code === "unrecognized_keys" || Boolean(first?.path.length);
    const meant = issue.code === "invalid_union" ? issue.errors.find(isDetail) : undefined;
    const details = meant ? problemsIn(text, meant, keys, path) : [];
    const at = (message: string, where = path): Problem => ({
      line: lineOfPath(text, where),
      message: path.length ? `${String(path[0])}: ${message}` : message,
    });
    if (details.length)
      return details.map((detail) =>
        /Invalid input/.test(detail.message) ? { ...at(issue.message), line: detail.line } : detail,
      );
    if (issue.code === "unrecognized_keys")
      return issue.keys.map((key) => ({
        ...at(`unknown key "${key}"`, [...path, key]),
        hint: didYouMean(key, keys),
      }));
    if (issue.code === "invalid_value")
      return [
        {
          ...at(`there is no "${issue.input}"`),
          hint: didYouMean(String(issue.input), issue.values.map(String)),
        },
      ];
    return [at(issue.message)];
  });
}

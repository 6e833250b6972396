// Finds the name that a template most likely meant, where `it.titel` or `it.collections.posts` is undefined.
import { KNOWN_KEYS } from "../load/frontmatter.ts";
import { editsBetween } from "../util/suggest.ts";

export const PATH: RegExp = /\bit(?:\??\.\w+)+/g;

/** A hint, if a part of `path` is missing and something that is there is spelt almost like it. */
export function slipIn(it: object, path: string): string | undefined {
  const names = path.replaceAll("?", "").split(".");
  let parent: unknown = it;
  for (const [index, name] of [...names.entries()].slice(1)) {
    // Reading the page view runs code, which may be what failed.
    if (typeof parent !== "object" || !parent || name === "pageView") return undefined;
    const value = (parent as Record<string, unknown>)[name];
    if (value === undefined) {
      const isCollection = names[index - 1] === "collections";
      // `it.date` and `it.image` are keys in their own right, though a page has `it.data` and may have `it.images`.
      const isSlip = (key: string): boolean =>
        editsBetween(name.toLowerCase(), key.toLowerCase()) <= Number(name.length > 3) &&
        (isCollection || (key !== `${name}s` && name !== `${key}s`)) &&
        !/\d$/.test(name);
      const near = KNOWN_KEYS.includes(name) || name in parent ? undefined : Object.keys(parent).find(isSlip);
      return near && `Did you mean "${[...names.slice(0, index), near].join(".")}"?`;
    }
    parent = value;
  }
  return undefined;
}

// Front matter that was written for another tool. We take what we know, and nothing that could run or move the page.
import { isBuildError } from "../util/problems.ts";
import type { Data } from "../util/values.ts";
import { type Document, readDocument } from "./document.ts";
import { readFrontmatter } from "./frontmatter.ts";

/** Kept if their values are of use. */
const OPTIONAL =
  /^(title|description|date|updated|tags|permalink|order|nav|navTitle|toc|editUrl|unlisted|quotable|owner|reviewBy)$/;
const HIDING = /^(private|draft|published|(dg-)?publish)$/i;

export function adoptFrontmatter(data: Data): Data {
  const isUsable = (key: string, value: unknown): boolean => {
    try {
      readFrontmatter({ [key]: value });
    } catch {
      return false;
    }
    return (
      value !== null &&
      (key === "tags" || key === "owner" || !Array.isArray(value)) &&
      !(key === "permalink" && String(value).includes("<%"))
    );
  };
  const kept = Object.entries(data).filter(([key, value]) =>
    OPTIONAL.test(key) ? isUsable(key, value) : HIDING.test(key),
  );
  // In a vault, an alias is another name for a note, and not an old URL.
  const names = [data.aliases ?? data.alias ?? []]
    .flat()
    .flatMap((name) => (name === null ? [] : String(name)));
  return { ...Object.fromEntries(kept), ...(names.length && { names }), template: false, cel: false };
}

/** Front matter that can't be read is left out, unless it may have been meant to hide the page. */
export function readNote(filePath: string, text: string, onUnreadable: () => void): Document {
  try {
    return readDocument(filePath, text, adoptFrontmatter);
  } catch (error) {
    const head = /^\s*---[\s\S]*?\n---.*\n?/.exec(text)?.[0] ?? "";
    if (!isBuildError(error) || /priv|draft|publi|confiden|unlist/i.test(head || text.slice(0, 2000)))
      throw error;
    if (head) onUnreadable();
    const frontmatter = { template: false, cel: false };
    return {
      filePath,
      frontmatter,
      written: {},
      head,
      body: text.slice(head.length),
      bodyLine: head.split("\n").length,
    };
  }
}

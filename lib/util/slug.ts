import { stripExpressions } from "./Placeholders.ts";

/** A piece of a URL for text in any script. Latin letters lose their accents; other scripts stay as they are. */
export function slugify(value: unknown): string {
  const text = stripExpressions(String(value ?? ""));
  if (/^[a-z\d]+$/.test(text)) return text;
  const slug = text
    .normalize("NFKD")
    .replace(/(?<=\p{Script=Latin})\p{M}+|['’]|\ufe0f/gu, "")
    .normalize()
    .toLowerCase()
    // So that C, C++ and C# stay apart.
    .replace(/(?<=\p{L}\+?)\+(?!\p{L})/gu, "-plus")
    .replace(/(?<=\p{L})#/gu, "-sharp")
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, "-")
    .replace(/^-|-$/g, "");
  return slug || [...text.trim()].map((char) => char.codePointAt(0)?.toString(16)).join("-");
}

import { readFileSync, statSync } from "node:fs";
import { dirname, extname, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const RELATIVE_IMPORT = /(?:\bfrom|\bimport|\brequire)\s*\(?\s*["'](\.{1,2}\/[^"']*)["']/g;
const ENDINGS = ["", ".ts", ".js", ".mts", ".mjs", ".cjs", ".json", "/index.ts", "/index.js"];

/** The project's own code: its entry point and all that it imports by path, with each file's text. */
export function projectCode(): Map<string, string> {
  return codeFrom([process.argv[1], "index.ts", "config.ts", ".env"].filter((file) => file !== undefined));
}

/** This package's code. In a clone of the template it is the user's to edit. */
export function packageCode(): Map<string, string> {
  return codeFrom([fileURLToPath(new URL(`../index${extname(import.meta.url)}`, import.meta.url))]);
}

function codeFrom(entries: string[]): Map<string, string> {
  const code = new Map<string, string>();
  const visit = (path: string): void => {
    const candidates = [...ENDINGS.map((ending) => path + ending), path.replace(/\.(m?)js$/, ".$1ts")];
    const file = candidates.find(isFile);
    if (!file || code.has(file)) return;
    const text = readFileSync(file, "utf8");
    code.set(file, text);
    for (const [, specifier = ""] of text.matchAll(RELATIVE_IMPORT)) visit(resolve(dirname(file), specifier));
  };
  for (const entry of entries) visit(resolve(entry));
  return code;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

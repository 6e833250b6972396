import { readFileSync } from "node:fs";
import { join } from "node:path";
import { REPOSITORY } from "./project.ts";

/** The code blocks of one language in a page of the manual, from `heading` on. */
export function examples(name, language, heading = "") {
  const text = readFileSync(join(REPOSITORY, "docs", name), "utf8");
  const [, section] = heading ? text.split(`# ${heading}\n`) : ["", text];
  return [...section.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "gms"))].map(
    ([, code]) => code,
  );
}

/** The code blocks of a page that have a file's path as their title, by that path. */
export function filesOf(name) {
  const text = readFileSync(join(REPOSITORY, "docs", name), "utf8");
  return Object.fromEntries(
    Array.from(text.matchAll(/^```\w+ title="(.+?)"\n(.*?)^```/gms), ([, path, code]) => [path, code]),
  );
}

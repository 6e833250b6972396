import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

import { SITES, type SiteName } from "./sites.ts";

const VOCABULARY = (
  "river stone meadow lantern harbour winter orchard signal timber valley compass garden thread copper " +
  "market window letter summit island bridge a an by on at is was but or near slowly often seldom quiet bright"
).split(" ");

/** Writes a blog of `count` posts of about 4 kB. The posts are the same for every generator, on every run. */
export function writeCorpus(folder: string, site: SiteName, count: number): string {
  const write = (path: string, text: string): void => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  };
  const { posts, files } = SITES[site];
  for (const [path, text] of Object.entries(files)) write(path, text);
  for (let number = 0; number < count; number++) write(`${posts}/${number}.md`, post(number, count));
  return folder;
}

function post(number: number, count: number): string {
  let seed = number + 1;
  const pick = (choices: number): number => {
    seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((seed / 2 ** 32) * choices);
  };
  const several = (length: number, make: () => string, between: string): string =>
    Array.from({ length }, make).join(between);
  const text = (length: number): string =>
    several(length, () => VOCABULARY[pick(VOCABULARY.length)] ?? "", " ");
  const prose = (): string =>
    `${text(18)} *${text(3)}* ${text(24)} \`${text(1)}\` ${text(16)} [${text(2)}](/posts/${pick(count)}/) ${text(20)} **${text(2)}**.`;
  const chapter = (ending: string): string => `## ${text(4)}\n\n${several(2, prose, "\n\n")}\n\n${ending}\n`;
  return [
    `---\ntitle: ${text(5)}\ndate: ${new Date(1e12 + number * 1.8e7).toISOString().slice(0, 10)}\ntags: [post, subject${pick(20)}]\nlayout: post\n---\n`,
    chapter(`| Name | Use |\n|---|---|\n${several(4, () => `| ${text(2)} | ${text(3)} |`, "\n")}`),
    chapter(several(5, () => `- ${text(8)}`, "\n")),
    chapter(`\`\`\`js\n${several(6, () => `notes.push("${text(3)}");`, "\n")}\n\`\`\``),
  ].join("\n");
}

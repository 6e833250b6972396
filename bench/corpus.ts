import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

import { SITES, type SiteName } from "./sites.ts";

const VOCABULARY = (
  "river stone meadow lantern harbour winter orchard signal timber valley compass garden thread copper " +
  "market window letter summit island bridge a an by on at is was but or near slowly often seldom quiet bright"
).split(" ");

const PAGES_IN_SECTION = 25;

function write(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/** Writes a site of `count` pages of about 4 kB. The pages are the same for every generator, on every run. */
export function writeCorpus(folder: string, site: SiteName, count: number): string {
  const { pages, files } = SITES[site];
  for (const [path, text] of Object.entries(files)) write(join(folder, path), text);
  const writePages = site === "docs" || site === "mdBook" ? writeManual : writePosts;
  writePages(join(folder, pages), count, site);
  return folder;
}

function writePosts(folder: string, count: number): void {
  for (let number = 0; number < count; number++) {
    const { title, subject, body } = page(number, count, (other) => `/posts/${other}/`);
    const date = new Date(1e12 + number * 1.8e7).toISOString().slice(0, 10);
    write(
      join(folder, `${number}.md`),
      `---\ntitle: ${title}\ndate: ${date}\ntags: [post, subject${subject}]\nlayout: post\n---\n\n${body}`,
    );
  }
}

/** Pages in sections, with headings for titles and links to each other's files. */
function writeManual(folder: string, count: number, site: SiteName): void {
  const sectionOf = (number: number): string => `part${Math.floor(number / PAGES_IN_SECTION)}`;
  const fileOf = (number: number): string =>
    `${sectionOf(number)}/${number % PAGES_IN_SECTION ? number : "index"}.md`;
  let summary = "[Home](index.md)\n\n";
  for (let number = 0; number < count; number++) {
    const { title, body } = page(number, count, (other) => `../${fileOf(other)}`);
    write(join(folder, fileOf(number)), `# ${title}\n\n${body}`);
    summary += `${number % PAGES_IN_SECTION ? "  " : ""}- [${title}](${fileOf(number)})\n`;
  }
  write(join(folder, "index.md"), "# Home\n\nA manual.\n");
  if (site === "mdBook") write(join(folder, "SUMMARY.md"), summary);
}

function page(
  number: number,
  count: number,
  linkTo: (other: number) => string,
): { title: string; subject: number; body: string } {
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
    `${text(18)} *${text(3)}* ${text(24)} \`${text(1)}\` ${text(16)} [${text(2)}](${linkTo(pick(count))}) ${text(20)} **${text(2)}**.`;
  const chapter = (ending: string): string => `## ${text(4)}\n\n${several(2, prose, "\n\n")}\n\n${ending}\n`;
  return {
    title: text(5),
    subject: pick(20),
    body: [
      chapter(`| Name | Use |\n|---|---|\n${several(4, () => `| ${text(2)} | ${text(3)} |`, "\n")}`),
      chapter(several(5, () => `- ${text(8)}`, "\n")),
      chapter(`\`\`\`js\n${several(6, () => `notes.push("${text(3)}");`, "\n")}\n\`\`\``),
    ].join("\n"),
  };
}

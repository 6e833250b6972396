// The part of a note that follows the `#` in a link.
import type MarkdownIt from "markdown-it";
import { BLOCK_ID } from "./syntax.ts";

export interface Part {
  markdown: string;
  /** For a section: its heading's line, and how many headings before it are the same. */
  heading?: { line: string; repeats: number };
}

/** A link can't hold every sign that a heading can, so only letters and digits are compared. */
const lettersOf = (text: string): string =>
  text
    .replace(/\]\([^)]*\)/g, "")
    .normalize()
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "") || text.trim();

/** A note's headings and blocks. */
export class Outline {
  readonly #lines: string[];
  readonly #headings: { letters: string; text: string; level: number; start: number }[] = [];
  readonly #blocks = new Map<string, [number, number]>();

  constructor(note: string, md: MarkdownIt) {
    this.#lines = note.split("\n");
    const tokens: ReturnType<MarkdownIt["parse"]> = [];
    md.block.parse(note, md, {}, tokens);
    /** The latest block at each depth, and the one at the top before that. */
    const open: [number, number][] = [];
    let before: [number, number] | undefined;
    for (const [index, { type, tag, map, level, content }] of tokens.entries()) {
      if (!map) continue;
      if (!level) before = open[0];
      open[level] = map;
      const text = tokens[index + 1]?.content ?? "";
      if (type === "heading_open")
        this.#headings.push({ letters: lettersOf(text), text, level: Number(tag[1]), start: map[0] });
      const found = type === "inline" && BLOCK_ID.exec(content);
      // In a list, the block is the item.
      const block =
        found &&
        (found.index || level > 1
          ? tokens[index - 2]?.type === "list_item_open"
            ? open[level - 2]
            : open[0]
          : before);
      if (found && block) this.#blocks.set(`^${found[1]?.toLowerCase()}`, block);
    }
  }

  /** `names` is `["^id"]`, or a heading with any above it. */
  find(names: string[]): Part | undefined {
    const block = this.#blocks.get(String(names[0]).toLowerCase());
    if (block)
      return {
        markdown: this.#lines
          .slice(...block)
          .join("\n")
          .replace(/^ +(?=[-*+\d])/, ""),
      };
    const headings = this.#headings;
    let at = -1;
    for (const name of names) {
      at = headings.findIndex(({ letters }, index) => index > at && letters === lettersOf(name));
      if (at === -1) return undefined;
    }
    const own = headings[at];
    if (!own) return undefined;
    const end = headings.find(({ level }, index) => index > at && level <= own.level)?.start;
    const repeats = headings.slice(0, at).filter(({ text }) => text === own.text).length;
    return {
      markdown: this.#lines.slice(own.start, end).join("\n"),
      heading: { line: `# ${own.text}`, repeats },
    };
  }
}

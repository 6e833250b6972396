import type { Page } from "../Page.ts";
import { BuildError } from "../problems.ts";
import { memo } from "../values.ts";

/** Orders the rendering of bodies by need: a page that shows another's body has that one rendered first. */
export class BodyQueue {
  readonly #render: (page: Page) => Promise<string>;
  readonly #started = new Map<Page, Promise<void>>();
  readonly #texts = new Map<Page, string>();
  readonly #digests = new Map<Page, string>();
  readonly #waitsFor = new Map<Page, Page>();

  readonly #digestOf: (page: Page, text: string) => string;

  constructor(render: (page: Page) => Promise<string>, digestOf: (page: Page, text: string) => string) {
    this.#digestOf = digestOf;
    this.#render = render;
  }

  /** Nothing while it is not yet rendered. */
  readonly textOf = (page: Page): string | undefined => this.#texts.get(page);

  digestOf(page: Page): string {
    return memo(this.#digests, page, () => this.#digestOf(page, this.#texts.get(page) ?? ""));
  }

  render(page: Page): Promise<void> {
    return memo(this.#started, page, async () => {
      // Starts on a fresh stack, so that a long chain of pages can't overflow it.
      await undefined;
      this.#texts.set(page, await this.#render(page));
    });
  }

  async renderFor(reader: Page, page: Page): Promise<void> {
    if (this.#texts.has(page)) return;
    const chain = [page];
    for (let next = this.#waitsFor.get(page); next; next = this.#waitsFor.get(next)) chain.push(next);
    if (chain.includes(reader)) {
      throw new BuildError({
        file: reader.filePath,
        message: `pages show one another's bodies: ${[reader, ...chain].map(({ filePath }) => filePath).join(" → ")}`,
        hint: "List a tag's collection instead of `all`, or move the listing into a layout.",
      });
    }
    this.#waitsFor.set(reader, page);
    await this.render(page);
    this.#waitsFor.delete(reader);
  }
}

import type { Text } from "../html/Text.ts";
import { type Page, textOf } from "../model/Page.ts";
import { refuse } from "../util/problems.ts";

/** Orders the rendering of bodies by need: a page that shows another's body has that one rendered first. */
export class BodyQueue {
  readonly #render: (page: Page) => Promise<void> | undefined;
  readonly #started = new Map<Page, Promise<void>>();
  readonly #texts = new Map<Page, Text>();
  readonly #waitsFor = new Map<Page, Page>();

  /** `render` leaves the body in `page.output`, and makes a promise only if it has to wait. */
  constructor(render: (page: Page) => Promise<void> | undefined) {
    this.#render = render;
  }

  /** Undefined while it is not yet rendered. */
  readonly textOf = (page: Page): Text | undefined => this.#texts.get(page);

  render(page: Page): Promise<void> | undefined {
    if (this.#texts.has(page)) return undefined;
    if (this.#started.has(page)) return this.#started.get(page);
    const finish = (): void => void this.#texts.set(page, textOf(page));
    const waiting = this.#render(page)?.then(finish);
    if (waiting) this.#started.set(page, waiting);
    else finish();
    return waiting;
  }

  async renderFor(reader: Page, page: Page): Promise<void> {
    // Yields first, so that the reader is registered as started, and a long chain of pages can't overflow the stack.
    await undefined;
    if (this.#texts.has(page)) return;
    const chain = [page];
    for (let next = this.#waitsFor.get(page); next; next = this.#waitsFor.get(next)) chain.push(next);
    if (chain.includes(reader))
      refuse(
        `pages show one another's bodies: ${[reader, ...chain].map(({ filePath }) => filePath).join(" → ")}`,
        "List a tag's collection instead of `all`, or move the listing into a layout.",
        { file: reader.filePath },
      );
    this.#waitsFor.set(reader, page);
    await this.render(page);
    this.#waitsFor.delete(reader);
  }
}

import type { SiteBuilder } from "../../lib/internal.ts";

/**
 * Something that one plugin works out for a build, and that helpers and other plugins read. It is kept with the site's
 * data, so the cache knows which pages read it, and renders them again when it changes.
 */
export class Fact<Value> {
  readonly #key: string;

  constructor(name: string) {
    this.#key = `sitebuilder:${name}`;
  }

  /** `compute` runs when the fact is first read. */
  provide(builder: SiteBuilder, compute: () => Value): void {
    builder.addLazyData(this.#key, compute);
  }

  /** Takes the builder, or a template's `it`. Undefined if no plugin provides it. */
  of({ data }: Pick<SiteBuilder, "data">): Value | undefined {
    return data[this.#key] as Value | undefined;
  }
}

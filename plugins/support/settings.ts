import * as z from "zod";
import type { SiteBuilder } from "../../lib/index.ts";
import { readOptions } from "../../lib/schema.ts";

export const sitePath = z.string().startsWith("/", "must start with /");

/** A plugin with options. They are checked as the build starts, so that a mistake is reported like any other. */
export abstract class Configurable<Schema extends z.ZodType> {
  /** Its key under `plugins` in config.ts. */
  readonly section: string;
  readonly options: z.input<Schema>;
  protected settings!: z.output<Schema>;
  readonly #read: () => z.output<Schema>;

  constructor(name: string, schema: Schema, options: z.input<Schema>) {
    this.section = name;
    this.options = options;
    this.#read = () => readOptions(name, schema, options);
  }

  async initialize(builder: SiteBuilder): Promise<void> {
    this.settings = this.#read();
    await this.setUp?.(builder);
  }

  protected setUp?(builder: SiteBuilder): unknown;
}

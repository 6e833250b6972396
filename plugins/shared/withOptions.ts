import type * as z from "zod";
import { ConfigurablePlugin } from "../../lib/options.ts";

export abstract class VersionedPlugin<Schema extends z.ZodType> extends ConfigurablePlugin<Schema> {
  readonly version = "1.0.0";
}

/** Named, so that the compiled declarations keep each option's comment for editors to show. */
export type PluginClass<Schema extends z.ZodType> = new (
  options?: z.input<Schema>,
) => VersionedPlugin<Schema>;

/** The base class of a plugin whose options are at `plugins[section]` in config.ts, and all have defaults. */
export function withOptions<Schema extends z.ZodType>(section: string, schema: Schema): PluginClass<Schema> {
  return class extends VersionedPlugin<Schema> {
    constructor(options = {} as z.input<Schema>) {
      super(section, schema, options);
    }
  };
}

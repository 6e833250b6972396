import * as z from "zod";
import { toDotPath } from "zod/v4/core";
import type { SiteBuilder } from "./SiteBuilder.ts";
import { BuildError } from "./util/problems.ts";
import { didYouMean } from "./util/suggest.ts";

export { siteSchema } from "./model/settings.ts";
// This is `sitebuilder/options`. It is an entry of its own, so that a build with no plugins does not load zod.
export { z };

export const sitePath: z.ZodString = z.string().startsWith("/", "must start with /");

/** An object schema that refuses unknown keys, and suggests the right ones. */
export function strict<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? issue.keys
            .map((key) => `unknown setting "${key}". ${didYouMean(key, Object.keys(shape))}`)
            .join(" ")
        : undefined,
  });
}

/** Each fault as `place: what is wrong`. Values are never quoted, since some are secrets. */
export function faultsOf(issues: z.core.$ZodIssue[], path: PropertyKey[] = []): string[] {
  return issues.flatMap((issue) => {
    const here = [...path, ...issue.path];
    if (issue.code === "invalid_key") return faultsOf(issue.issues, here);
    // Of a union's forms, the one of the right type is the one that was meant.
    const meant =
      issue.code === "invalid_union" &&
      issue.errors.find(([first]) => first?.path.length || !/^invalid_(type|value)$/.test(first?.code ?? ""));
    if (meant) return faultsOf(meant, here);
    return here.length ? `${toDotPath(here)}: ${issue.message}` : issue.message;
  });
}

/** A plugin's options with their defaults filled in. `name` is its key under `plugins` in config.ts. */
export function readOptions<Schema extends z.ZodType>(
  name: string,
  schema: Schema,
  options: unknown,
): z.output<Schema> {
  const result = schema.safeParse(options);
  if (result.success) return result.data;
  throw new BuildError(faultsOf(result.error.issues, ["plugins", name]).map((message) => ({ message })));
}

/** A base for a plugin with options. They are checked as the build starts, so that a mistake is reported like any other. */
export abstract class ConfigurablePlugin<Schema extends z.ZodType> {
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

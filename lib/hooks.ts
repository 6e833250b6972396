import { Page } from "./Page.ts";
import type { Plugin } from "./Plugin.ts";
import { BuildError, isBuildError, messageOf, type Problems } from "./problems.ts";
import type { SiteBuilder } from "./SiteBuilder.ts";

export type Hook = Exclude<keyof Plugin, "name" | "version">;
type HookFunction = (...args: unknown[]) => unknown;

/** Calls plugins' hooks in order, and names the plugin, hook and page when one throws. */
export class Hooks {
  readonly plugins: Plugin[] = [];
  readonly #builder: SiteBuilder;

  constructor(builder: SiteBuilder) {
    this.#builder = builder;
  }

  has(hook: Hook): boolean {
    return this.plugins.some((plugin) => plugin[hook]);
  }

  sourceOf(hook: Hook): string {
    return this.plugins.map((plugin) => String(plugin[hook] ?? "")).join("\n");
  }

  /** Stops at the first plugin that throws. */
  async run(hook: Hook, subject: unknown): Promise<void> {
    for (const plugin of this.plugins) if (plugin[hook]) await this.call(plugin, hook, subject);
  }

  /** Gives every plugin its turn, whatever the others throw. */
  async runAll(problems: Problems, hook: Hook, ...subject: unknown[]): Promise<void> {
    for (const plugin of this.plugins) {
      await this.call(plugin, hook, ...subject).catch((error) => problems.catch(error));
    }
  }

  call(plugin: Plugin, hook: Hook, ...subject: unknown[]): Promise<unknown> {
    const run = plugin[hook] as HookFunction | undefined;
    return this.blame(plugin, hook, () => run?.call(plugin, ...subject, this.#builder), subject[0]);
  }

  async blame(plugin: Plugin, hook: Hook, work: () => unknown, subject?: unknown): Promise<unknown> {
    try {
      return await work();
    } catch (error) {
      if (isBuildError(error)) throw error;
      throw new BuildError({
        file: subject instanceof Page ? subject.filePath : undefined,
        message: `plugin ${this.#nameOf(plugin)} failed in ${hook}: ${messageOf(error)}`,
      });
    }
  }

  #nameOf(plugin: Plugin): string {
    const className = plugin.constructor?.name ?? "Object";
    return plugin.name ?? (className === "Object" ? `#${this.plugins.indexOf(plugin) + 1}` : className);
  }
}

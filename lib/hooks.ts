import { Page } from "./Page.ts";
import type { Plugin } from "./Plugin.ts";
import { BuildError, isBuildError, messageOf, type Problem, type Problems } from "./problems.ts";
import type { SiteBuilder } from "./SiteBuilder.ts";
import { didYouMean, suggest } from "./suggest.ts";

export type Hook = Exclude<keyof Plugin, "name" | "version">;
type HookFunction = (...args: unknown[]) => unknown;

const HOOKS: Hook[] = [
  "initialize",
  "onAssetsLoaded",
  "beforeBuild",
  "beforeBuildPage",
  "derivePages",
  "beforeRenderContent",
  "afterRenderContent",
  "beforeRenderLayout",
  "afterRenderLayout",
  "afterBuildPage",
  "checkSite",
  "afterBuild",
  "prepareOutput",
];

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

  /** Runs a page's hook, and stops at the first plugin that throws. It makes a promise only if a plugin does. */
  run(hook: Hook, page: Page, from = 0): Promise<void> | undefined {
    for (let index = from; index < this.plugins.length; index++) {
      const plugin = this.plugins[index] as Plugin;
      const run = plugin[hook] as HookFunction | undefined;
      if (!run) continue;
      try {
        const result = run.call(plugin, page, this.#builder);
        if (!isThenable(result)) this.#finish(plugin, hook, page, result);
        else {
          return this.blame(
            plugin,
            hook,
            async () => this.#finish(plugin, hook, page, await result),
            page,
          ).then(() => this.run(hook, page, index + 1));
        }
      } catch (error) {
        return Promise.reject(this.#blamed(error, plugin, hook, page));
      }
    }
    return undefined;
  }

  /** Gives every plugin its turn, whatever the others throw. */
  async runAll(problems: Problems, hook: Hook, ...subject: unknown[]): Promise<void> {
    for (const plugin of this.plugins)
      await this.call(plugin, hook, ...subject).catch((error) => problems.catch(error));
  }

  async call(plugin: Plugin, hook: Hook, ...subject: unknown[]): Promise<unknown> {
    const run = plugin[hook] as HookFunction | undefined;
    if (!run) return undefined;
    const result = await this.blame(plugin, hook, () => run.call(plugin, ...subject, this.#builder));
    for (const page of subject.flat()) if (page instanceof Page) page.closeHtml();
    return result;
  }

  async blame(plugin: Plugin, hook: Hook, work: () => unknown, page?: Page): Promise<unknown> {
    try {
      return await work();
    } catch (error) {
      throw this.#blamed(error, plugin, hook, page);
    }
  }

  /** Warnings about methods that look like hooks, but will never be called. */
  misspelt(): Problem[] {
    return this.plugins.flatMap((plugin) => {
      const names = [plugin, Object.getPrototypeOf(plugin) ?? {}].flatMap((owner) =>
        Object.entries(Object.getOwnPropertyDescriptors(owner)).flatMap(([name, { value }]) =>
          typeof value === "function" ? name : [],
        ),
      );
      // A method that the plugin's own hooks call is no mistake.
      const code = HOOKS.map((hook) => String(plugin[hook])).join();
      return names
        .filter(
          (name) =>
            !HOOKS.includes(name as Hook) &&
            (suggest(name, HOOKS) || /^(before|after)[A-Z]/.test(name)) &&
            !code.includes(`.${name}(`),
        )
        .map((name) => ({
          message: `plugin ${this.#nameOf(plugin)} has ${name}, which is not a hook`,
          hint: didYouMean(name, HOOKS),
        }));
    });
  }

  #finish(plugin: Plugin, hook: Hook, page: Page, result: unknown): void {
    page.closeHtml();
    if (typeof result !== "string" || result === page.output || result === page.content) return;
    if (
      Object.values(page.frontmatter).includes(result) ||
      result === page.url ||
      Object.values(page.data).includes(result)
    )
      return;
    const field = hook === "beforeBuildPage" || hook === "beforeRenderContent" ? "content" : "output";
    this.#builder.warn({
      message: `plugin ${this.#nameOf(plugin)} returns text from ${hook}, which is ignored`,
      hint: `To change the page, write page.${field} = text${field === "output" ? ", or edit page.html" : ""}.`,
    });
  }

  #blamed(error: unknown, plugin: Plugin, hook: Hook, page?: Page): unknown {
    if (isBuildError(error)) return error;
    return new BuildError({
      file: page?.filePath,
      message: `plugin ${this.#nameOf(plugin)} failed in ${hook}: ${messageOf(error)}`,
    });
  }

  #nameOf(plugin: Plugin): string {
    const className = plugin.constructor?.name ?? "Object";
    return plugin.name ?? (className === "Object" ? `#${this.plugins.indexOf(plugin) + 1}` : className);
  }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

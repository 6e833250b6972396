import { closeHtml, Page } from "../model/Page.ts";
import { BuildError, isBuildError, messageOf, type Problem, type Problems } from "../util/problems.ts";
import { didYouMean, suggest } from "../util/suggest.ts";
import { memo } from "../util/values.ts";
import type { Warnings } from "../util/Warnings.ts";
import type { AnyPlugin as Plugin } from "./Plugin.ts";

export type Hook = Exclude<keyof Plugin, "name" | "version" | "pure">;
type HookFunction = (...args: unknown[]) => unknown;

const HOOKS =
  `initialize onAssetsLoaded beforeBuild beforeBuildPage derivePages beforeRenderContent afterRenderContent
  beforeRenderLayout afterRenderLayout afterBuildPage checkSite afterBuild prepareOutput`.split(
    /\s+/,
  ) as Hook[];

/** Calls plugins' hooks in order, and names the plugin, hook and page when one throws. */
export class Hooks {
  readonly plugins: Plugin[] = [];
  /** Counts how often plugins have read the site or warned. A hook that does either must run again next build. */
  builderUses = 0;
  /** Set while a build that can be aborted runs. It lets other work run now and then, and throws once it is aborted. */
  pause: (() => Promise<void> | undefined) | undefined;
  /** The name of the plugin that is in a hook for the whole site. */
  running: string | undefined;
  /** Runs after each hook that is called for the whole site. */
  afterEach: (() => void) | undefined;
  /** What plugins have thrown in this build, by message. */
  readonly failures: Map<string, BuildError> = new Map();
  readonly #builder: object;
  readonly #warnings: Warnings;

  constructor(builder: object, warnings: Warnings) {
    this.#builder = builder;
    this.#warnings = warnings;
  }

  has(hook: Hook): boolean {
    return this.plugins.some((plugin) => plugin[hook]);
  }

  arePure(hook: Hook): boolean {
    return this.plugins.every((plugin) => !plugin[hook] || plugin.pure === true);
  }

  /** Runs a page's hook, and stops at the first plugin that throws. It makes a promise only if a plugin does. */
  run(hook: Hook, page: Page, from = 0): Promise<void> | undefined {
    for (let index = from; index < this.plugins.length; index++) {
      const plugin = this.plugins[index] as Plugin;
      const run = plugin[hook] as HookFunction | undefined;
      if (!run) continue;
      try {
        const result = run.call(plugin, page, this.#builder);
        if (isThenable(result)) {
          const finish = async (): Promise<void> => this.#finish(plugin, hook, page, await result);
          return this.blame(plugin, hook, finish, page).then(() => this.run(hook, page, index + 1));
        }
        this.#finish(plugin, hook, page, result);
      } catch (error) {
        return Promise.reject(this.#blamed(error, plugin, hook, page));
      }
    }
    return undefined;
  }

  /** Gives every plugin its turn, whatever the others throw. Returns what each returned. */
  async runAll(problems: Problems, hook: Hook, ...subject: unknown[]): Promise<[Plugin, unknown][]> {
    const results: [Plugin, unknown][] = [];
    for (const plugin of this.plugins)
      results.push([
        plugin,
        await this.call(plugin, hook, ...subject).catch((error) => problems.catch(error)),
      ]);
    return results;
  }

  async call(plugin: Plugin, hook: Hook, ...subject: unknown[]): Promise<unknown> {
    const run = plugin[hook] as HookFunction | undefined;
    if (!run) return undefined;
    await this.pause?.();
    this.running = this.#nameOf(plugin);
    const result = await this.blame(plugin, hook, () => run.call(plugin, ...subject, this.#builder));
    for (const page of subject.flat()) if (page instanceof Page) closeHtml(page);
    this.afterEach?.();
    this.running = undefined;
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
      const owners = [plugin, Object.getPrototypeOf(plugin) ?? {}];
      const members = owners.flatMap((owner) => Object.entries(Object.getOwnPropertyDescriptors(owner)));
      // A method that the plugin's own hooks call is no mistake.
      const code = HOOKS.map((hook) => String(plugin[hook])).join();
      return members
        .filter(([name, { value }]) => typeof value === "function" && !HOOKS.includes(name as Hook))
        .filter(
          ([name]) =>
            (suggest(name, HOOKS) || /^(before|after)[A-Z]/.test(name)) && !code.includes(`.${name}(`),
        )
        .map(([name]) => ({
          message: `plugin ${this.#nameOf(plugin)} has ${name}, which is not a hook`,
          hint: didYouMean(name, HOOKS),
        }));
    });
  }

  #finish(plugin: Plugin, hook: Hook, page: Page, result: unknown): void {
    closeHtml(page);
    if (typeof result !== "string") return;
    // An arrow function that assigns to the page returns that value, which is no mistake.
    const { output, content, url, frontmatter, data } = page;
    if ([output, content, url, ...Object.values(frontmatter), ...Object.values(data)].includes(result))
      return;
    this.builderUses++;
    const field = hook === "beforeBuildPage" || hook === "beforeRenderContent" ? "content" : "output";
    this.#warnings.add({
      message: `plugin ${this.#nameOf(plugin)} returns text from ${hook}, which is ignored`,
      hint: `To change the page, write page.${field} = text${field === "output" ? ", or edit page.html" : ""}.`,
    });
  }

  #blamed(error: unknown, plugin: Plugin, hook: Hook, page?: Page): unknown {
    if (isBuildError(error)) return error;
    const message = `plugin ${this.#nameOf(plugin)} failed in ${hook}: ${messageOf(error)}`;
    const frames = String((error as Error | undefined)?.stack).matchAll(
      /^\s+at (?:.*\()?(?:file:\/\/)?(.+:\d+:\d+)\)?$/gm,
    );
    const place = Array.from(frames, ([, frame = ""]) => frame).find(
      (frame) => !/^node:|node_modules(?!.*bundle)/.test(frame),
    );
    // A fault that shows on every page is reported once, for the first.
    return memo(
      this.failures,
      message,
      () => new BuildError({ file: page?.filePath, message, hint: place && `It threw at ${place}` }),
    );
  }

  #nameOf(plugin: Plugin): string {
    const className = plugin.constructor?.name ?? "Object";
    return plugin.name ?? (className === "Object" ? `#${this.plugins.indexOf(plugin) + 1}` : className);
  }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

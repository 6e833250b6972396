import { setImmediate } from "node:timers/promises";
import type { Access } from "../access/Access.ts";
import type { Reporter } from "../model/options.ts";
import type { Page, PageSource } from "../model/Page.ts";
import type { Site } from "../site/Site.ts";
import type { Problems } from "../util/problems.ts";
import type { Warnings } from "../util/Warnings.ts";
import type { Hooks } from "./Hooks.ts";

/** What the steps of one build share. */
export interface Build {
  site: Site;
  access: Access;
  hooks: Hooks;
  problems: Problems;
  warnings: Warnings;
  reporter: Reporter;
  concurrency: number;
  /** Pages that already have an error, and go no further. */
  failed: Set<Page>;
  /** Pages whose templates or Markdown ran. The others were cache hits. */
  rendered: Set<Page>;
  /** Each page as it was before `beforeBuildPage`, which is what a copy of it starts from. */
  unprepared: Map<Page, Omit<PageSource, "filePath">>;
  /** Set once the pages are rendered: renders a page in the place of one of them. */
  renderAgain?(page: Page, old: Page): Promise<void>;
}

/** Work on a page returns a promise only if it has to wait: a promise for each step would cost more than a cache hit does. */
export type Work = Promise<void> | undefined;

const LONGEST_TURN_MS = 8;

/** Returns `Hooks.pause` for a build that `signal` can call off. */
export function pauser(signal: AbortSignal): () => Work {
  let since = performance.now();
  return () => {
    signal.throwIfAborted();
    if (performance.now() - since < LONGEST_TURN_MS) return undefined;
    return setImmediate().then(() => {
      since = performance.now();
      signal.throwIfAborted();
    });
  };
}

/** Calls `next` at once, unless `value` is a promise. */
export function after<T>(value: T | Promise<T>, next: (value: T) => Work): Work {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** Records a failure of `work` as the page's, and does not throw. */
export function attempt({ failed, problems }: Build, page: Page, work: (page: Page) => Work): Work {
  const fail = (error: unknown): undefined => {
    failed.add(page);
    problems.catch(error, { file: page.filePath });
  };
  try {
    return work(page)?.catch(fail);
  } catch (error) {
    return fail(error);
  }
}

/** Works on several pages at once, and goes on with the others when one fails. */
export async function forEachPage(
  build: Build,
  pages: Page[],
  task: string,
  work: (page: Page) => Work,
): Promise<void> {
  const queue = pages.entries();
  const lane = async (): Promise<void> => {
    for (const [index, page] of queue) {
      const working = build.failed.has(page) ? undefined : attempt(build, page, work);
      if (working) await working;
      const pausing = build.hooks.pause?.();
      if (pausing) await pausing;
      build.reporter.progress?.(task, index + 1, pages.length);
    }
  };
  // If the build is called off, every lane ends before the next build starts.
  const lanes = Array.from({ length: Math.min(build.concurrency, pages.length) }, lane);
  await Promise.allSettled(lanes);
  await Promise.all(lanes);
}

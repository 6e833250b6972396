import { join } from "node:path";
import type { Reporter } from "../lib/options.ts";
import { describeProblem, type Problem, problemsOf } from "../lib/problems.ts";

const QUIET_MS = 400;
const REDRAW_MS = 100;

/** Prints what a build has to say: news to standard output, problems and progress to standard error. */
export class Terminal implements Required<Reporter> {
  readonly #src: string;
  readonly #quiet: boolean;
  #nextDraw = performance.now() + QUIET_MS;
  #drawn = false;

  constructor(src = "", quiet = false) {
    this.#src = src;
    this.#quiet = quiet;
  }

  info(line: string): void {
    this.#clear();
    if (!this.#quiet) console.log(line);
  }

  warn(problem: Problem): void {
    this.#clear();
    console.error(`warning: ${this.describe(problem)}`);
  }

  /** Prints anything thrown, with no stack trace. */
  error(error: unknown): void {
    this.#clear();
    for (const problem of problemsOf(error)) console.error(`error: ${this.describe(problem)}`);
  }

  progress(task: string, done: number, total: number): void {
    if (this.#quiet || !process.stderr.isTTY || performance.now() < this.#nextDraw) return;
    this.#nextDraw = performance.now() + REDRAW_MS;
    this.#drawn = true;
    process.stderr.write(`\r\x1b[K${task}: ${done} of ${total}`);
  }

  /** With a path that an editor can open. */
  describe(problem: Problem): string {
    return describeProblem({ ...problem, file: problem.file && join(this.#src, problem.file) });
  }

  #clear(): void {
    if (this.#drawn) process.stderr.write("\r\x1b[K");
    this.#drawn = false;
  }
}

import { join } from "node:path";
import { UNREACHED } from "../lib/access/Access.ts";
import type { Reporter } from "../lib/model/options.ts";
import { describeProblem, type Problem, problemsOf } from "../lib/util/problems.ts";
import { groupBy } from "../lib/util/values.ts";
import { countOf } from "../lib/util/words.ts";

const QUIET_MS = 400;
const REDRAW_MS = 100;
/** The progress bar's width. */
const BAR = 20;
/** How many warnings of one kind are shown. */
const EXAMPLES = 5;

export interface Manner {
  src?: string;
  /** Finds the place of a problem that names none. */
  locate?(problem: Problem): Problem;
  quiet?: boolean;
  verbose?: boolean;
  /** Suppresses messages that the previous build already printed. */
  onlyNews?: boolean;
}

/** Asks a question of yes or no. Undefined if the input ends with no answer. */
export async function ask(question: string): Promise<boolean | undefined> {
  process.stdout.write(`${question} [y/N] `);
  const { createInterface } = await import("node:readline");
  const lines = createInterface({ input: process.stdin, terminal: false });
  for await (const answer of lines) {
    lines.close();
    // An open pipe would keep the process alive.
    if (!process.stdin.isTTY) process.stdin.destroy();
    return /^y(es)?$/i.test(answer.trim());
  }
  process.stdout.write("\n");
  return undefined;
}

/** Prints what a build has to say: news to standard output, problems and progress to standard error. */
export class Terminal implements Reporter {
  readonly #manner: Manner;
  #warnings: Problem[] = [];
  #said = new Set<string>();
  #saidBefore = new Set<string>();
  #nextDraw = performance.now() + QUIET_MS;
  #drawn = false;
  #outcome: string | undefined;
  #hiddenFiles: (() => Set<string>) | undefined;

  constructor(manner: Manner = {}) {
    this.#manner = manner;
  }

  info(line: string): void {
    this.#clear();
    if (
      !this.#manner.quiet &&
      (!/^(Held|No scope|Pages show|Hidden|Left out|Removed the|There is no index)/.test(line) ||
        this.#isNews(line))
    )
      console.log(line);
  }

  detail(line: string): void {
    if (this.#manner.verbose) this.info(line);
  }

  async confirm(question: string): Promise<boolean> {
    this.#clear();
    return process.stdin.isTTY && process.stdout.isTTY && !process.env.CI
      ? Boolean(await ask(question))
      : false;
  }

  hidden(files: () => Set<string>): void {
    this.#hiddenFiles = files;
  }

  /** Kept for `endCommand`. */
  conclude(line: string): void {
    this.#outcome = line;
  }

  endCommand(): void {
    if (this.#outcome) this.info(this.#outcome);
    this.#outcome = undefined;
  }

  /** Kept until the build ends, to be shown with others of its kind. */
  warn(problem: Problem): void {
    // A warning is no news for having moved down a line.
    if (this.#isNews(describeProblem({ ...problem, line: undefined }))) this.#warnings.push(problem);
  }

  warnNow(problem: Problem): void {
    this.#clear();
    console.error(`warning: ${this.describe(problem)}`);
  }

  /** Prints the build's warnings. */
  endBuild(): void {
    const { verbose, onlyNews } = this.#manner;
    // Others may read a log, but not the author's own terminal.
    const secret =
      this.#warnings.length && !verbose && !onlyNews && !process.stderr.isTTY
        ? this.#hiddenFiles?.()
        : undefined;
    const shown = this.#warnings.filter(({ file = "" }) => !secret?.has(file));
    const kinds = groupBy(shown, ({ kind, message }) => kind ?? message.replace(/".*"|\/\S*/g, "…"));
    for (const [kind, problems] of kinds) {
      for (const problem of verbose ? problems : problems.slice(0, EXAMPLES)) this.warnNow(problem);
      if (!verbose && problems.length > EXAMPLES)
        this.warnNow({
          message: `and ${problems.length - EXAMPLES} more, ${problems.length} in all: ${kind}. --verbose lists them.`,
        });
    }
    const hidden = this.#warnings.filter(({ file = "" }) => secret?.has(file));
    const unnamed = groupBy(hidden, ({ kind }) => (kind === UNREACHED ? UNREACHED : ""));
    for (const [kind, { 0: first, length }] of unnamed) {
      const what = kind
        ? `${countOf(length, "file")} under site/ that no page links to, left out. A log does not name them`
        : `${length} about private files, which a log does not name`;
      this.warnNow({ message: `${what}. --verbose lists them.`, hint: kind && first?.hint });
    }
    this.#warnings = [];
    this.#saidBefore = this.#said;
    this.#said = new Set();
  }

  /** Prints anything thrown, with no stack trace. */
  error(error: unknown): void {
    this.#clear();
    for (const problem of problemsOf(error)) console.error(`error: ${this.describe(problem)}`);
  }

  progress(task: string, done: number, total: number): void {
    if (this.#manner.quiet || !process.stderr.isTTY || performance.now() < this.#nextDraw) return;
    this.#nextDraw = performance.now() + REDRAW_MS;
    this.#drawn = true;
    const bar = "█".repeat(Math.min(BAR * (done / total), BAR) || 0).padEnd(BAR, "░");
    process.stderr.write(`\r\x1b[K${bar} ${task}: ${done} of ${total}`);
  }

  /** With a path that an editor can open. */
  place(given: Problem): Problem {
    const problem = (!given.file && this.#manner.locate?.(given)) || given;
    return { ...problem, file: problem.file && join(this.#manner.src ?? "", problem.file) };
  }

  describe(problem: Problem): string {
    return describeProblem(this.place(problem));
  }

  #isNews(text: string): boolean {
    this.#said.add(text);
    return !this.#manner.onlyNews || !this.#saidBefore.has(text);
  }

  #clear(): void {
    if (this.#drawn) process.stderr.write("\r\x1b[K");
    this.#drawn = false;
  }
}

import { describeProblem, type Problem } from "./problems.ts";

/** One build's warnings, each reported once. */
export class Warnings {
  readonly #found = new Map<string, Problem>();
  readonly #report: (problem: Problem) => void;
  #noted: Problem[] | undefined;

  constructor(report: (problem: Problem) => void) {
    this.#report = report;
  }

  get all(): Problem[] {
    return [...this.#found.values()];
  }

  clear(): void {
    this.#found.clear();
  }

  readonly add = (problem: Problem): void => {
    const key = describeProblem(problem);
    this.#noted?.push(problem);
    if (!this.#found.has(key)) this.#report(problem);
    this.#found.set(key, problem);
  };

  /** Runs `work`, and adds to `warnings` those given meanwhile, so that a cache can give them again. */
  readonly note = <T>(warnings: Problem[], work: () => T): T => {
    this.#noted = warnings;
    try {
      return work();
    } finally {
      this.#noted = undefined;
    }
  };
}

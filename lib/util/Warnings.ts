import { describeProblem, type Problem } from "./problems.ts";

/** One build's warnings, each reported once. */
export class Warnings {
  readonly #found = new Map<string, Problem>();
  readonly #report: (problem: Problem) => void;
  readonly #locate: (problem: Problem) => Problem;
  #noted: Problem[] | undefined;
  #isMuted = false;

  constructor(report: (problem: Problem) => void, locate: (problem: Problem) => Problem) {
    this.#report = report;
    this.#locate = locate;
  }

  get all(): Problem[] {
    return [...this.#found.values()];
  }

  clear(): void {
    this.#found.clear();
  }

  readonly add = (problem: Problem): void => {
    const located = this.#locate(problem);
    const key = describeProblem(located);
    this.#noted?.push(problem);
    if (this.#isMuted) return;
    if (!this.#found.has(key)) this.#report(located);
    this.#found.set(key, located);
  };

  async muted<T>(work: () => Promise<T>): Promise<T> {
    this.#isMuted = true;
    try {
      return await work();
    } finally {
      this.#isMuted = false;
    }
  }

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

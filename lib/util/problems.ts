/** An error or a warning: where it is, what is wrong, and how to mend it. */
export interface Problem {
  message: string;
  /** What to do about it. */
  hint?: string;
  /** The source file, relative to the source folder: `site/about.md`. */
  file?: string;
  line?: number;
  /** What many warnings have in common, such as `broken link`, so that they can be shown together. Default: the message. */
  kind?: string;
}

export type Place = Pick<Problem, "file" | "line">;

/** The one error a build fails with. Throw it from a plugin to report problems in your own words. */
export class BuildError extends Error {
  override readonly name: string = "BuildError";
  readonly problems: Problem[];

  constructor(problems: Problem | Problem[]) {
    // A fault in a layout shows on every page that uses it, and is reported once.
    const byCause = new Map<string, Problem>();
    for (const problem of [problems].flat()) {
      const cause = describeProblem({ ...problem, hint: undefined });
      if (!byCause.has(cause)) byCause.set(cause, problem);
    }
    super([...byCause.values()].map(describeProblem).join("\n"));
    this.problems = [...byCause.values()];
  }
}

/** Throws a `BuildError` of one problem. */
export function refuse(message: string, hint?: string, place?: Place): never {
  throw new BuildError({ ...place, message, hint });
}

export function describeProblem({ file, line, message, hint }: Problem): string {
  const place = file ? `${file}${line ? `:${line}` : ""}: ` : "";
  return `${place}${message}${hint ? `\n  ${hint}` : ""}`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Goes by name, because a plugin may hold its own copy of this package. */
export function isBuildError(error: unknown): error is BuildError {
  return error instanceof Error && error.name === "BuildError";
}

/** The problems in anything thrown. Those that name no file are put at `place`. */
export function problemsOf(error: unknown, place: Place = {}): Problem[] {
  const problems = isBuildError(error) ? error.problems : [{ message: messageOf(error) }];
  return problems.map((problem) =>
    problem.file ? problem : { ...problem, file: place.file, line: problem.line ?? place.line },
  );
}

/** Gathers problems while work goes on, so that one run reports them all. */
export class Problems {
  readonly #found: Problem[] = [];

  add(problem: Problem): void {
    this.#found.push(problem);
  }

  catch(error: unknown, place?: Place): void {
    for (const problem of problemsOf(error, place)) this.add(problem);
  }

  attempt<T>(work: () => T, place?: Place): T | undefined {
    try {
      return work();
    } catch (error) {
      this.catch(error, place);
      return undefined;
    }
  }

  get all(): readonly Problem[] {
    return this.#found;
  }

  get any(): boolean {
    return this.#found.length > 0;
  }

  throwIfAny(): void {
    if (this.any) throw new BuildError(this.#found);
  }
}

/** The line, counted from 1, that holds the character at `offset`. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at !== -1 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

import { type Problem, Problems } from "./problems.ts";
import { didYouMean } from "./suggest.ts";

export interface BuildOptions {
  /** The folder that holds `site/`, `includes/`, `data/` and `public/`. Default: `src`. */
  src?: string;
  /** How many pages are in progress at once, and the most threads used. Default: 8. */
  concurrency?: number;
  /** Whether drafts are built. Default: only when `BUILD_DRAFTS=true`. */
  drafts?: boolean;
}

/** What was asked on the command line. A flag wins over the option of the same meaning. */
export interface Flags {
  command?: "build" | "deploy" | "dev" | "destroy" | "doctor";
  src?: string;
  out?: string;
  policy?: string;
  layout?: "auto" | "rules" | "packed";
  dryRun?: boolean;
  adopt?: boolean;
  shardBytes?: number;
  pool?: string;
  noCache?: boolean;
}

/** Where a build's messages go. The core itself never prints. */
export interface Reporter {
  info?(line: string): void;
  warn?(problem: Problem): void;
  progress?(task: string, done: number, total: number): void;
}

const CHECKS: Record<string, [expected: string, holds: (value: unknown) => boolean]> = {
  src: ["a folder's path", (value) => typeof value === "string"],
  concurrency: ["a whole number from 1 up", (value) => Number.isInteger(value) && Number(value) > 0],
  drafts: ["true or false", (value) => typeof value === "boolean"],
};

export function checkOptions(options: BuildOptions): void {
  const problems = new Problems();
  for (const [key, value] of Object.entries(options)) {
    const check = Object.hasOwn(CHECKS, key) ? CHECKS[key] : undefined;
    if (!check) {
      problems.add({
        message: `build: unknown setting "${key}"`,
        hint: didYouMean(key, Object.keys(CHECKS)),
      });
    } else if (value !== undefined && !check[1](value)) {
      problems.add({ message: `build.${key} must be ${check[0]}` });
    }
  }
  problems.throwIfAny();
}

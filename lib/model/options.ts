import { BuildError, type Problem } from "../util/problems.ts";
import { didYouMean } from "../util/suggest.ts";

export interface BuildOptions {
  /** The folder that holds `site/`, `includes/`, `data/` and `public/`. Default: `src`. */
  src?: string;
  /** How many pages are in progress at once, and the most threads used. Default: 8. */
  concurrency?: number;
  /** Whether drafts are built. Default: only when `BUILD_DRAFTS=true`. */
  drafts?: boolean;
  /** Holds back pages dated in the future, as drafts are. Default: false. */
  holdFuture?: boolean;
  /** Adds a page's tags to those of its folders and layouts, in place of replacing them. Default: false. */
  mergeTags?: boolean;
  /** The layout of Markdown pages that name none: the first of these that exists. Default: none. */
  defaultLayout?: string | string[];
  /** Lets `README.md` be the index of a folder that has no other. Default: false. */
  readmeIndex?: boolean;
  /**
   * Publishes a file under `site/` only if a page links to it, removes photos' locations, and stops at a near miss
   * of `private` or `draft`, or at hidden text in a more open file. Default: false, and each of those is a warning.
   */
  strictPrivacy?: boolean;
  /** Globs of files to publish though they are hidden, look like backups, or have no link to them: `maps/*.json`. */
  publish?: string[];
  /** Globs of URLs that may hold text of pages which their readers may not see: `/teasers.json`. */
  mayQuote?: string[];
}

/** What was asked on the command line. A flag wins over the option of the same meaning. */
export interface Flags {
  command?: "build" | "deploy" | "dev" | "destroy" | "doctor" | "access" | "check";
  src?: string;
  /** A finished folder, to take as it is in place of sources. */
  dir?: string;
  /** A folder of Markdown, to take in place of a project's `site/`. */
  docs?: string;
  /** Globs of files in `dir` to leave out. */
  exclude?: string[];
  out?: string;
  platform?: "netlify" | "cloudflare" | "github";
  /** An OAuth provider, and the addresses and domains that it lets in. */
  oauth?: string;
  allow?: string[];
  policy?: string;
  layout?: "auto" | "rules" | "packed";
  dryRun?: boolean;
  adopt?: boolean;
  /** Lets this one deploy show the site to more people. */
  widenAccess?: boolean;
  /** The live site to whose access this deploy is held. */
  previewOf?: string;
  /** Lets `destroy` go ahead though it can't empty the bucket. */
  leaveBucket?: boolean;
  shardBytes?: number;
  pool?: string;
  noCache?: boolean;
  drafts?: boolean;
  precompress?: boolean;
  assetOrigin?: string;
  bucket?: string;
  bucketPrivate?: "never" | "unlisted";
}

/** All that a build tells the command line, or whatever else runs it. The core itself never prints. */
export interface Reporter {
  info?(line: string): void;
  /** The build's outcome, such as where it was deployed, to be shown after all else. Without this, `info` gets it. */
  conclude?(line: string): void;
  /** A line for those who ask for more. Without this, `info` gets it. */
  detail?(line: string): void;
  /** Asks the person who runs the build. False if there is nobody to ask. */
  confirm?(question: string): Promise<boolean>;
  warn?(problem: Problem): void;
  progress?(task: string, done: number, total: number): void;
  /** A file outside the sources that the site is made from. `dev` rebuilds when it changes. */
  dependency?(path: string): void;
  /** Work that a plugin left running has a result, so `dev` should build again. */
  outdated?(): void;
  /** As a build ends: a way to list the source files that are private or drafts, which a log should not name. */
  hidden?(files: () => Set<string>): void;
}

type Check = [expected: string, holds: (value: unknown) => boolean];
const FLAG: Check = ["true or false", (value) => typeof value === "boolean"];
const isTexts = (value: unknown): boolean =>
  Array.isArray(value) && value.every((item) => typeof item === "string" && item);

const CHECKS: Record<string, Check> = {
  src: ["a folder's path", (value) => typeof value === "string"],
  concurrency: ["a whole number from 1 up", (value) => Number.isInteger(value) && Number(value) > 0],
  drafts: FLAG,
  holdFuture: FLAG,
  mergeTags: FLAG,
  strictPrivacy: FLAG,
  readmeIndex: FLAG,
  defaultLayout: ["a layout's name, or a list of them", (value) => isTexts([value].flat())],
  publish: ["a list of globs", isTexts],
  mayQuote: ["a list of globs", isTexts],
};

export function checkOptions(options: BuildOptions): void {
  const problems = Object.entries(options).flatMap(([key, value]): Problem[] => {
    const [expected, holds] = (Object.hasOwn(CHECKS, key) && CHECKS[key]) || [];
    if (!holds)
      return [{ message: `build: unknown setting "${key}"`, hint: didYouMean(key, Object.keys(CHECKS)) }];
    return value === undefined || holds(value) ? [] : [{ message: `build.${key} must be ${expected}` }];
  });
  if (problems.length) throw new BuildError(problems);
}

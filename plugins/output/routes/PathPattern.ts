import { spellingsOf } from "./paths.ts";

/** Literal text, or a part that varies: `:name` for one segment, and `*`, named `splat`, for any number. */
export type Token = string | { name: string };
export type Captures = Record<string, string>;

export const SPLAT = "splat";
const isSplat = (token: Token | undefined): boolean => typeof token === "object" && token.name === SPLAT;

/** A path as `_redirects` and `_headers` write it, such as `/blog/:year/*`. */
export class PathPattern {
  readonly tokens: Token[];
  /** The names of the parts that vary, in order. */
  readonly names: string[];
  /** For a path in `_headers`, where `/blog/*` does not match `/blog`. */
  readonly #needsSlash: boolean;
  #regex: string | undefined;
  #compiled: RegExp | undefined;

  constructor(tokens: Token[], needsSlash = false) {
    this.#needsSlash = needsSlash;
    this.tokens = [];
    for (const token of tokens.filter(Boolean)) {
      const joins = typeof token === "string" && typeof this.tokens.at(-1) === "string";
      this.tokens.push(joins ? this.tokens.pop() + token : token);
    }
    this.names = tokens.flatMap((token) => (typeof token === "string" ? [] : token.name));
  }

  /**
   * `decode` is applied to the literal text. A placeholder starts a segment, so `/wiki/Category:Cats` has none.
   * Those that are named in `used` count anywhere, as in `/user-:id`.
   */
  static parse(text: string, decode: (text: string) => string, used: string[] = []): PathPattern {
    const named = used.map((name) => `|:${name}\\b`).join("");
    return PathPattern.#split(text, new RegExp(`(\\*|(?<=/):[A-Za-z]\\w*${named})`), decode);
  }

  /** A line's destination, where only the `names` that its source defines are placeholders. */
  static parseTarget(text: string, names: string[], decode: (text: string) => string): PathPattern {
    const longestFirst = names.toSorted((a, b) => b.length - a.length);
    return PathPattern.#split(
      text,
      new RegExp(`(:(?:${longestFirst.join("|") || "(?!)"})(?![a-z\\d]))`),
      decode,
    );
  }

  static #split(text: string, variable: RegExp, decode: (text: string) => string): PathPattern {
    const tokenOf = (piece: string, index: number): Token =>
      index % 2 ? { name: piece.slice(1) || SPLAT } : decode(piece);
    return new PathPattern(text.split(variable).map(tokenOf));
  }

  get matchesAll(): boolean {
    return this.tokens.length === 2 && this.tokens[0] === "/" && isSplat(this.tokens[1]);
  }

  /**
   * A regular expression that JavaScript and RE2 read alike. As on Netlify, a trailing slash makes no
   * difference, so `/blog/*` matches `/blog` too.
   */
  get regex(): string {
    this.#regex ??= this.#makeRegex();
    return this.#regex;
  }

  get endsInSplat(): boolean {
    return isSplat(this.tokens.at(-1));
  }

  /** False only if no path can match both. */
  mayOverlap(other: PathPattern): boolean {
    const [own = "", theirs = ""] = [this, other].map(({ tokens }) => String(tokens[0]).replace(/\/$/, ""));
    return own.startsWith(theirs) || theirs.startsWith(own);
  }

  #makeRegex(): string {
    const { tokens } = this;
    const source = tokens.map((token) => {
      if (typeof token !== "string") return isSplat(token) ? "([\\s\\S]*)" : "([^/]+)";
      const spellings = spellingsOf(token).map((text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
      return spellings.length > 1 ? `(?:${spellings.join("|")})` : spellings[0];
    });
    const whole = source.join("");
    if (!this.endsInSplat) return `^${whole.replace(/\/$/, "")}/?$`;
    if (this.#needsSlash) return `^${whole}$`;
    return `^${whole.replace(/\/\(\[\\s\\S\]\*\)$/, "(?:$&)?")}$`;
  }

  match(path: string): Captures | undefined {
    this.#compiled ??= new RegExp(this.regex);
    const found = this.#compiled.exec(path);
    return found ? Object.fromEntries(this.names.map((name, at) => [name, found[at + 1] ?? ""])) : undefined;
  }

  /** The same pattern, with the captured text in place of those parts. */
  fill(captures: Captures): PathPattern {
    return new PathPattern(
      this.tokens.map((token) => (typeof token === "string" ? token : (captures[token.name] ?? token))),
    );
  }

  /** Values for every part that varies, which no real file is likely to have. */
  get sampleCaptures(): Captures {
    return Object.fromEntries(this.names.map((name) => [name, "sitebuilder-check"]));
  }

  /** A path that it matches. */
  get sample(): string {
    return String(this.fill(this.sampleCaptures));
  }

  toString(): string {
    return this.tokens
      .map((token) => (typeof token === "string" ? token : isSplat(token) ? "*" : `:${token.name}`))
      .join("");
  }
}

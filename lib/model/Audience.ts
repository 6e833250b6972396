import { memo } from "../util/values.ts";

const known = new Map<string, Audience>();

/**
 * Who may read something: anyone, or the members of any of some groups. Groups are known only by name, so `hr` never
 * counts as lying within another. Equal audiences are the same object.
 */
export class Audience {
  /** The name that stands for `private: true`: all whom the login admits. */
  static readonly ALLOWED = "*";
  static readonly PUBLIC: Audience = new Audience("public", []);
  static readonly PRIVATE: Audience = Audience.of([Audience.ALLOWED]);
  /** The audience of a draft. */
  static readonly NOBODY: Audience = Audience.of([]);

  /** A text that tells it from all others. */
  readonly key: string;
  /** Sorted. None for the public. */
  readonly names: readonly string[];

  private constructor(key: string, names: string[]) {
    this.key = key;
    this.names = names;
  }

  /** The audience that a value of `private` asks for. @example Audience.of(["hr", "board"]) */
  static of(value: unknown): Audience {
    if (!value) return Audience.PUBLIC;
    if (value === true) return Audience.PRIVATE;
    const written = [value].flat().map((name) => (typeof name === "string" ? name : Audience.ALLOWED));
    const names = [...new Set(written)].sort();
    return memo(known, String(names), () => new Audience(`[${names}]`, names));
  }

  /** The inverse of `key`. */
  static fromKey(key: string): Audience {
    return key === "public" ? Audience.PUBLIC : Audience.of(key.slice(1, -1).split(",").filter(Boolean));
  }

  get isPublic(): boolean {
    return this === Audience.PUBLIC;
  }

  /** Its names, without the one for `private: true`. */
  get groups(): string[] {
    return this.names.filter((name) => name !== Audience.ALLOWED);
  }

  union(other: Audience): Audience {
    if (other.isWithin(this)) return this;
    return this.isWithin(other) ? other : Audience.of([...this.names, ...other.names]);
  }

  /** Those who are surely in both. Groups with different names are taken to share nobody. */
  intersection(other: Audience): Audience {
    if (this.isWithin(other)) return this;
    return other.isWithin(this)
      ? other
      : Audience.of(this.names.filter((name) => other.names.includes(name)));
  }

  /** Whether all of these readers are among those. @example page.audience.isWithin(other.audience) // page may show other */
  isWithin(other: Audience): boolean {
    return (
      this === other ||
      other.isPublic ||
      (!this.isPublic && this.names.every((name) => other.names.includes(name)))
    );
  }
}

import { refuse } from "./problems.ts";

const MINUTE = 60_000;
const LOCALE = "en-US";

/** A `Date` that shows its author's calendar and clock, not the build machine's. It prints as `2024-01-15`. */
export class SiteDate extends Date {
  /** Minutes east of UTC. */
  readonly offset: number;

  /** True if its author named no zone, so that it stands for that time of day in the site's own. */
  readonly #isLocal: boolean;

  constructor(time: number, offset = 0, isLocal = false) {
    super(time);
    this.offset = offset;
    this.#isLocal = isLocal;
  }

  copy(): SiteDate {
    return new SiteDate(this.getTime(), this.offset, this.#isLocal);
  }

  /** The same day and time in `zone`, unless the date has a zone of its own. */
  placedIn(zone: string): SiteDate {
    if (!this.#isLocal) return this;
    const offset = offsetIn(zone, this.getTime() - offsetIn(zone, this.getTime()) * MINUTE);
    return new SiteDate(this.getTime() - offset * MINUTE, offset);
  }

  get #written(): Date {
    return new Date(this.getTime() + this.offset * MINUTE);
  }

  override toString(): string {
    const date = this.#written;
    const year = date.getUTCFullYear();
    const pad = (number: number): string => (number < 10 ? `0${number}` : String(number));
    // The built-in way is ten times as slow, and every list prints dates.
    return year > 999 && year < 10_000
      ? `${year}-${pad(date.getUTCMonth() + 1)}-${pad(date.getUTCDate())}`
      : date.toISOString().slice(0, 10);
  }
  override toDateString(): string {
    return this.#written.toUTCString().replace(/^(\w+), (\d+) (\w+) (\d+).*/, "$1 $3 $2 $4");
  }
  override toLocaleDateString(
    locale: Intl.LocalesArgument = LOCALE,
    options?: Intl.DateTimeFormatOptions,
  ): string {
    return this.#shown(options).toLocaleDateString(locale, { timeZone: "UTC", ...options });
  }
  override toLocaleTimeString(
    locale: Intl.LocalesArgument = LOCALE,
    options?: Intl.DateTimeFormatOptions,
  ): string {
    return this.#shown(options).toLocaleTimeString(locale, { timeZone: "UTC", ...options });
  }
  override toLocaleString(
    locale: Intl.LocalesArgument = LOCALE,
    options?: Intl.DateTimeFormatOptions,
  ): string {
    return this.#shown(options).toLocaleString(locale, { timeZone: "UTC", ...options });
  }
  override getFullYear(): number {
    return this.#written.getUTCFullYear();
  }
  override getMonth(): number {
    return this.#written.getUTCMonth();
  }
  override getDate(): number {
    return this.#written.getUTCDate();
  }
  override getDay(): number {
    return this.#written.getUTCDay();
  }
  override getHours(): number {
    return this.#written.getUTCHours();
  }
  override getMinutes(): number {
    return this.#written.getUTCMinutes();
  }
  override getTimezoneOffset(): number {
    return -this.offset;
  }

  #shown(options?: Intl.DateTimeFormatOptions): Date {
    return options?.timeZone && options.timeZone !== "UTC" ? new Date(this.getTime()) : this.#written;
  }
}

const clocks = new Map<string, Intl.DateTimeFormat>();

/** Minutes east of UTC in a zone such as `Asia/Tokyo`, at a moment. Throws for an unknown zone. */
export function offsetIn(timeZone: string, time: number): number {
  const clock =
    clocks.get(timeZone) ?? new Intl.DateTimeFormat(LOCALE, { timeZone, timeZoneName: "longOffset" });
  clocks.set(timeZone, clock);
  const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d+):(\d+)/.exec(clock.format(time)) ?? [];
  return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/i;
const DAYS = [
  /^(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)/,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)/,
  /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[ -](?<month>[a-z]{3,})\.?,?[ -](?<year>\d{4})/i,
  /^(?<month>[a-z]{3,})\.? (?<day>\d\d?)(?:st|nd|rd|th)?,? (?<year>\d{4})/i,
  /^(?<first>\d\d?)[-/.](?<second>\d\d?)[-/.](?<year>\d{4})/,
];
const TIME =
  /^(?:(?:t|,? (?:at )?)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:z|utc|gmt)?(?:([-+])(\d\d?):?(\d\d)?(?: [a-z]{3,4})?)?)?$/i;

/** Reads a date in any spelling that front matter accepts. A date with no zone is in UTC. */
export function parseDate(value: unknown): SiteDate {
  if (value instanceof SiteDate) return value;
  if (value instanceof Date && !Number.isNaN(value.getTime())) return new SiteDate(value.getTime());
  const fail = (why: string, hint = "Write it as 2024-01-15, or as 2024-01-15 10:00 -0800."): never =>
    refuse(`the date ${JSON.stringify(value)} ${why}`, hint);

  const text = String(value).trim().replace(/\s+/g, " ").replace(WEEKDAY, "");
  const found = DAYS.find((form) => form.test(text))?.exec(text);
  const time = found && TIME.exec(text.slice(found[0].length));
  if (!found?.groups || !time) return fail("can't be read");

  let { year = "", month = "", day = "", first, second = "" } = found.groups;
  if (first) {
    if (+first <= 12 && +second <= 12 && +first !== +second) {
      const iso = (m: string, d: string): string => `${year}-${m.padStart(2, "0")}-${d.padStart(2, "0")}`;
      fail("is ambiguous", `Write ${iso(first, second)} or ${iso(second, first)}.`);
    }
    [month, day] = +first > 12 ? [second, first] : [first, second];
  }
  const monthIndex = +month ? +month - 1 : MONTHS.findIndex((name) => name.startsWith(month.toLowerCase()));
  const midnight = new Date(Date.UTC(+year, monthIndex, +day));
  const [, hours = "0", minutes = "0", seconds = "0", half, sign, zoneHours = "0", zoneMinutes = "0"] = time;
  const hour = half ? (+hours % 12) + (/p/i.test(half) ? 12 : 0) : +hours;
  const exists = midnight.getUTCMonth() === monthIndex && +hours < 24 && +minutes < 60 && +seconds < 60;
  if (!exists) fail("does not exist", "Check its month, day and time.");

  const offset = sign ? Number(`${sign}1`) * (+zoneHours * 60 + +zoneMinutes) : 0;
  return new SiteDate(
    midnight.getTime() + (hour * 60 + +minutes - offset) * MINUTE + +seconds * 1000,
    offset,
    !sign && !/(z|utc|gmt)$/i.test(text),
  );
}

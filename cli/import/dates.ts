import { lineOfKey } from "../../lib/load/frontmatter.ts";
import { parseDate, SiteDate } from "../../lib/util/dates.ts";
import { messageOf } from "../../lib/util/problems.ts";
import type { Folder } from "./Folder.ts";
import type { OldFile } from "./OldSite.ts";

const HAS_ZONE = /\d:\d\d.*?(z|utc|gmt|[-+]\d\d?(:?\d\d)?)( [a-z]{3,4})?$/i;
const MINUTE = 60_000;

/** Minutes east of UTC in a named zone at some time. */
function offsetIn(zone: string, time: number): number {
  try {
    const name = new Intl.DateTimeFormat("en", { timeZone: zone, timeZoneName: "longOffset" }).format(time);
    const [, sign, hours = 0, minutes = 0] = /GMT([-+])(\d\d):(\d\d)/.exec(name) ?? [];
    return Number(`${sign ?? "+"}1`) * (Number(hours) * 60 + Number(minutes));
  } catch {
    return 0;
  }
}

/** A page's date, where one with no zone is in `zone`. A malformed one is reported. */
export function readDate(
  folder: Folder,
  file: OldFile,
  value: unknown,
  zone?: unknown,
): SiteDate | undefined {
  if (!value) return undefined;
  try {
    const date = parseDate(value);
    if (!zone || HAS_ZONE.test(String(value))) return date;
    const offset = offsetIn(String(zone), date.getTime() - offsetIn(String(zone), date.getTime()) * MINUTE);
    return new SiteDate(date.getTime() - offset * MINUTE, offset);
  } catch (error) {
    folder.report.add("date", file.from, messageOf(error).split("\n")[0], lineOfKey(file.head, "date"));
    return undefined;
  }
}

export function inZone(date: SiteDate, zone: unknown): SiteDate {
  return new SiteDate(date.getTime(), zone ? offsetIn(String(zone), date.getTime()) : 0);
}

/** The date in `2024-01-15-name` or `2024/01/15/name`. */
export function dateInPath(path: string): string | undefined {
  return /(?<!\d)(\d{4})[-/](\d\d?)[-/](\d\d?)(?![\d])/.exec(path)?.slice(1).join("-");
}

/** Midnight is written as a day, with no zone. */
export function dateText(date: SiteDate | undefined): string | undefined {
  if (!date) return undefined;
  const time = new Date(date.getTime() + date.offset * MINUTE).toISOString().slice(11, 19);
  const zone = `${date.offset < 0 ? "-" : "+"}${new Date(Math.abs(date.offset) * MINUTE).toISOString().slice(11, 16)}`;
  return time === "00:00:00" ? String(date) : `${date}T${time}${date.offset ? zone : "Z"}`;
}

/** A date's parts, by their `strftime` letters. */
export function partsOf(date: SiteDate): Record<string, string> {
  const two = (value: number): string => String(value).padStart(2, "0");
  const name = (options: Intl.DateTimeFormatOptions): string => date.toLocaleDateString("en-US", options);
  const [year, month, day] = [date.getFullYear(), date.getMonth(), date.getDate()];
  return {
    Y: String(year),
    y: two(year % 100),
    m: two(month + 1),
    "-m": String(month + 1),
    d: two(day),
    "-d": String(day),
    j: String((Date.UTC(year, month, day) - Date.UTC(year, 0, 0)) / 86_400_000).padStart(3, "0"),
    H: two(date.getHours()),
    M: two(date.getMinutes()),
    S: two(date.getUTCSeconds()),
    w: String(date.getDay()),
    b: name({ month: "short" }),
    B: name({ month: "long" }),
    a: name({ weekday: "short" }),
    A: name({ weekday: "long" }),
  };
}

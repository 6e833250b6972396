import { lineOfKey } from "../../lib/load/frontmatter.ts";
import { offsetIn, parseDate, SiteDate } from "../../lib/util/dates.ts";
import { messageOf } from "../../lib/util/problems.ts";
import type { Folder } from "./Folder.ts";
import type { OldFile } from "./OldSite.ts";

const MINUTE = 60_000;

/** UTC stands in for a zone that is not known. */
function known(zone: unknown): string {
  try {
    offsetIn(String(zone), 0);
    return String(zone);
  } catch {
    return "UTC";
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
    return zone ? parseDate(value).placedIn(known(zone)) : parseDate(value);
  } catch (error) {
    folder.report.add("date", file.from, messageOf(error).split("\n")[0], lineOfKey(file.head, "date"));
    return undefined;
  }
}

export function inZone(date: SiteDate, zone: unknown): SiteDate {
  return new SiteDate(date.getTime(), zone ? offsetIn(known(zone), date.getTime()) : 0);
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
  const year = date.getFullYear();
  const month = date.getMonth();
  const day = date.getDate();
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

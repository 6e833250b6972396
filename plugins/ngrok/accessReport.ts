// What `sitebuilder access` prints.
import { Audience, countOf, groupBy, isHtmlUrl } from "../../lib/internal.ts";
import { allOf, type Route, type Routes } from "./answers/Route.ts";
import { type Access, usersOf } from "./settings/access.ts";
import { everyoneOf, mayRead, membersOf, namesOf } from "./settings/members.ts";
import { machinesOf } from "./settings/tokens.ts";
import { SIGNED_OUT } from "./Visitors.ts";

const MOST_PLACES = 12;

/** Each audience, with its members and its part of the site. With `who`, only the parts that this person may see. */
export function describeAccess(
  site: Routes,
  access: Access | undefined,
  who: string | undefined,
  showsAll: boolean,
): string[] {
  const routes = allOf(site).filter(
    ({ redirect, implied, pattern, isPersonal }) => !redirect && !implied && !pattern && !isPersonal,
  );
  const machine = access && machinesOf(access).find(({ name }) => name === who);
  const names = machine?.names ?? (who && who !== SIGNED_OUT && access ? namesOf(access, who) : []);
  const byAudience = groupBy(routes, ({ audience }) => audience);
  const audiences = [...byAudience.keys()].sort(
    (a, b) => a.names.length - b.names.length || a.key.localeCompare(b.key),
  );

  const lines: string[] = [];
  if (who) lines.push(`${machine ? "The token " : ""}${who} is ${standingOf(names, who)}, and may see:`, "");
  for (const audience of audiences.filter((audience) => !who || mayRead(names, audience))) {
    const own = byAudience.get(audience) ?? [];
    const places = placesOf(own, routes);
    const shown = showsAll ? places : places.slice(0, MOST_PLACES);
    lines.push(`${readersOf(audience, access, !who)}: ${sizeOf(own)}`, ...shown.map((place) => `  ${place}`));
    if (shown.length < places.length)
      lines.push(`  and ${places.length - shown.length} more. --verbose lists them.`);
  }
  const closed = routes.filter(({ audience }) => !mayRead(names, audience));
  if (who) lines.push("", `Closed to them: ${sizeOf(closed)}`);
  const used = new Set(audiences.flatMap(({ names }) => names));
  const idle = who ? [] : Object.keys(access?.groups ?? {}).filter((name) => !used.has(name));
  if (!who && access?.deny.emails.length) lines.push(`Refused: ${access.deny.emails.join(", ")}`);
  for (const { name, names } of access && !who ? machinesOf(access) : [])
    lines.push(`The token ${name} is ${standingOf(names, name)}`);
  return [...lines, ...(idle.length ? [`Nothing is for: ${idle.join(", ")}`] : [])];
}

function standingOf(names: readonly string[], who: string): string {
  if (who === SIGNED_OUT) return "not signed in";
  const places = names.map((name) => (name === Audience.ALLOWED ? "admitted by the login" : `in ${name}`));
  return places.join(" and ") || "on no list";
}

function readersOf(audience: Audience, access: Access | undefined, withMembers: boolean): string {
  if (audience.isPublic || !access) return "Anyone";
  if (audience.groups.length > 1 && audience === everyoneOf(access))
    return "Everyone on a list or in a group";
  const describe = (name: string): string => {
    const label = name === Audience.ALLOWED ? "All whom the login admits" : name;
    const { emails = [], domains = [], users = [] } = membersOf(access, name) ?? {};
    const everyUser = usersOf(access);
    const members =
      [...users, ...emails, ...domains].join(", ") ||
      everyUser?.join(", ") ||
      (access.jwt ? "with a JWT" : "anyone with an account");
    return withMembers && audience.names.length === 1 ? `${label} (${members})` : label;
  };
  return audience.names.map(describe).join(" or ");
}

function sizeOf(routes: Route[]): string {
  const pages = routes.filter(({ url }) => isHtmlUrl(url)).length;
  return `${countOf(pages, "page")}, ${countOf(routes.length - pages, "other file")}`;
}

/** The URLs of `own`, with `/hr/**` in the place of a folder that holds nothing else. Pages come first. */
function placesOf(own: Route[], all: Route[]): string[] {
  const foldersOf = (url: string): string[] =>
    [...url.matchAll(/\//g)].map(({ index }) => url.slice(0, index + 1));
  const mine = new Set(own);
  const mixed = new Set(all.flatMap((route) => (mine.has(route) ? [] : foldersOf(route.url))));
  const urls = own
    .map(({ url }) => url)
    .sort((a, b) => Number(isHtmlUrl(b)) - Number(isHtmlUrl(a)) || a.localeCompare(b));
  const places = groupBy(urls, (url) => foldersOf(url).find((folder) => !mixed.has(folder)) ?? url);
  return [...places].map(([place, urls]) => (urls.length > 1 ? `${place}**` : (urls[0] ?? place)));
}

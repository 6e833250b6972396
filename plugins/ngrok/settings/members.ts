// Who belongs to an audience: for the edge as CEL, and for a command as a plain answer.
import { Audience } from "../../../lib/internal.ts";
import { celList, celString } from "../spec/cel.ts";
import { type Access, usersOf } from "./access.ts";
import { bearsCel, isMachineCel, machinesOf } from "./tokens.ts";

export interface Members {
  emails: string[];
  domains: string[];
  users?: string[];
}

const withAt = (domain: string): string => domain.toLowerCase().replace(/^@?/, "@");

/** Every group, and all whom the login admits. */
export const everyoneOf = ({ groups }: Access): Audience =>
  Audience.of([Audience.ALLOWED, ...Object.keys(groups)]);

/** Whether the login turns away some who have signed in. */
export function hasAllowList({ oauth, oidc, groups, deny }: Access): boolean {
  return (
    Object.keys(groups).length + deny.emails.length > 0 || ((oauth ?? oidc)?.allow ?? "anyone") !== "anyone"
  );
}

/** A group's members, or for `private: true` those on the allow-list. Undefined where that is all who sign in. */
export function membersOf({ oauth, oidc, groups }: Access, name: string): Members | undefined {
  const allow = (oauth ?? oidc)?.allow;
  if (name !== Audience.ALLOWED) return groups[name] ?? { emails: [], domains: [] };
  return allow === "anyone" ? undefined : allow;
}

/** A list's addresses and domains in lower case, a domain as `@example.com`. */
export const entriesOf = ({ emails, domains }: Members = { emails: [], domains: [] }): string[] => [
  ...new Set([...emails.map((email) => email.toLowerCase()), ...domains.map(withAt)]),
];

/** CEL for the address or user name that has signed in. It may be read only where the login has run. */
export function accountCel({ basicAuth, oauth }: Access): string {
  return basicAuth
    ? "actions.ngrok.basic_auth.credentials.username"
    : `actions.ngrok.${oauth ? "oauth" : "oidc"}.identity.email`;
}

/** CEL for a person who is on a list. It too may be read only where the login has run. */
export function isMemberCel(access: Access, name: string): string {
  const members = membersOf(access, name);
  if (!members) return "true";
  const { emails, domains, users = [] } = members;
  const account = accountCel(access);
  const tests = [
    ...(users.length ? [`${account} in ${celList(users)}`] : []),
    ...(emails.length
      ? [`${account}.lower() in ${celList(emails.map((email) => email.toLowerCase()))}`]
      : []),
    ...domains.map((domain) => `${account}.lower().endsWith(${celString(withAt(domain))})`),
  ];
  return tests.join(" || ") || "false";
}

/** The same for someone on `deny`. Undefined if nobody is. */
export function isDeniedCel(access: Access): string | undefined {
  const emails = entriesOf({ ...access.deny, domains: [] });
  return emails.length ? `${accountCel(access)}.lower() in ${celList(emails)}` : undefined;
}

/** CEL for a person or a machine that is in an audience, for a request that the login and its lists have let through. */
export function isReaderCel(access: Access, audience: Audience): string {
  const machines = machinesOf(access).filter(({ names }) => mayRead(names, audience));
  const people = audience.names.map((name) => isMemberCel(access, name)).join(" || ") || "false";
  return `(${isMachineCel(access)} ? ${bearsCel(machines)} : ${people})`;
}

/** The names in `everyoneOf` that an address or a user name belongs to. */
export function namesOf(access: Access, account: string): string[] {
  const email = account.toLowerCase();
  if (access.deny.emails.some((denied) => denied.toLowerCase() === email)) return [];
  return everyoneOf(access).names.filter((name) => {
    const members = membersOf(access, name);
    return (
      !members ||
      members.users?.includes(account) ||
      members.emails.some((listed) => listed.toLowerCase() === email) ||
      members.domains.some((domain) => email.endsWith(withAt(domain)))
    );
  });
}

/** The groups with an address or a domain that the allow-list leaves out. */
export function outsidersOf(access: Access): string[] {
  // Someone who is refused reads nothing, and so makes no group an outside one.
  const lists = { ...access, deny: { emails: [] } };
  return Object.keys(access.groups).filter((name) =>
    entriesOf(membersOf(access, name)).some((entry) => !namesOf(lists, entry).includes(Audience.ALLOWED)),
  );
}

/** The name under which `listsOf` has those who are refused. No group can have it. */
export const DENIED = "!";

/** Who is on each list, by its name: addresses, `@domains`, user names, and tokens as `token NAME HASH`. */
export function listsOf(access: Access): Record<string, string[]> {
  const everyUser = usersOf(access);
  const lists = everyoneOf(access).names.map((name) => {
    const members = membersOf(access, name);
    const tokens = machinesOf(access)
      .filter(({ names }) => names.includes(name))
      .map(({ name, sha256 }) => `token ${name} ${sha256.slice(0, 16)}`);
    return [
      name,
      [...entriesOf(members), ...((members ? members.users : everyUser) ?? []), ...tokens].sort(),
    ];
  });
  return { ...Object.fromEntries(lists), [DENIED]: entriesOf({ ...access.deny, domains: [] }).sort() };
}

export const mayRead = (names: readonly string[], audience: Audience): boolean =>
  audience.isPublic || audience.names.some((name) => names.includes(name));

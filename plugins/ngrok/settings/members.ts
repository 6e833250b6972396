// Who belongs to an audience: for the edge as CEL, and for a command as a plain answer.
import { Audience } from "../../../lib/internal.ts";
import { celList, celString } from "../spec/cel.ts";
import type { Access } from "./access.ts";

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
export function hasAllowList({ oauth, oidc, groups }: Access): boolean {
  return Object.keys(groups).length > 0 || ((oauth ?? oidc)?.allow ?? "anyone") !== "anyone";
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

/** The names in `everyoneOf` that an address or a user name belongs to. */
export function namesOf(access: Access, account: string): string[] {
  const email = account.toLowerCase();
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
  return Object.keys(access.groups).filter((name) =>
    entriesOf(membersOf(access, name)).some((entry) => !namesOf(access, entry).includes(Audience.ALLOWED)),
  );
}

export const mayRead = (names: string[], audience: Audience): boolean =>
  audience.isPublic || audience.names.some((name) => names.includes(name));

// As whom a deploy reads the live site: the users whose passwords it has, or else two tokens of its own.
import { digest } from "../../../lib/internal.ts";
import { allOf, type Routes } from "../answers/Route.ts";
import { userOf } from "../settings/access.ts";
import { everyoneOf, listsOf, mayRead, namesOf } from "../settings/members.ts";
import type { Settings } from "../settings/options.ts";
import { isLoopback, type Target } from "../settings/target.ts";
import { type CheckToken, checkToken } from "../settings/tokens.ts";

export interface Reader {
  names: readonly string[];
  authorization: string;
}

/** False where a secret would travel in the clear. */
function isSafe({ url }: Target): boolean {
  const { protocol, hostname } = new URL(url);
  return protocol === "https:" || isLoopback(hostname);
}

const isKnown = (credential: string): boolean => !credential.includes("secrets.get(");

/** One token that reads all, and if there are groups, one that some route must refuse. */
export function checkTokensFor(site: Routes, { access, verify }: Settings, target: Target): CheckToken[] {
  const isWanted = verify !== false && verify.tokens && target.binding === "public" && isSafe(target);
  if (!access || !isWanted || access.basicAuth?.credentials.every(isKnown)) return [];
  const routes = allOf(site).map(({ version, audience }) => version + audience.key);
  const version = digest(JSON.stringify([target.siteId, routes, listsOf(access)]));
  const { names, groups } = everyoneOf(access);
  const outsider = [...groups, ...names].find((name) =>
    site.routes.some(({ audience }) => !mayRead([name], audience)),
  );
  return [names, ...(outsider ? [[outsider]] : [])].map((own) => checkToken(target.apiKey, version, own));
}

export function readersOf({ checkTokens = [] }: Routes, { access }: Settings, target: Target): Reader[] {
  if (checkTokens.length)
    return checkTokens.map(({ names, token }) => ({ names, authorization: `Bearer ${token}` }));
  if (!access?.basicAuth || !isSafe(target)) return [];
  return access.basicAuth.credentials.filter(isKnown).map((credential) => ({
    names: namesOf(access, userOf(credential) ?? ""),
    authorization: `Basic ${Buffer.from(credential).toString("base64")}`,
  }));
}

import { Audience, groupBy } from "../../../lib/internal.ts";
import { spellingsOf } from "../../output/routes/paths.ts";
import type { Route, Routes } from "../answers/Route.ts";
import type { Access } from "../settings/access.ts";
import { hasAllowList, isDeniedCel, isMemberCel } from "../settings/members.ts";
import type { Settings } from "../settings/options.ts";
import {
  BEARER_HASH,
  bearsCel,
  HAS_BEARER,
  isMachineCel,
  type Machine,
  machinesOf,
} from "../settings/tokens.ts";
import type { Action } from "../spec/actions.ts";
import { celList, celString, interpolate, PATH, type Part } from "../spec/cel.ts";
import { LOGIN_PATHS } from "../spec/limits.ts";
import type { Rule } from "../spec/Policy.ts";
import { overPaths, pathIn } from "./matching.ts";
import { respondWith } from "./responses.ts";

export const ALLOW_LIST = "Allow-list";
export const WRONG_TOKEN = "Wrong token";
const LONGEST_SESSION = "168h";

const CHALLENGE = { "www-authenticate": ["Bearer"] };
const UNKNOWN_TOKEN = {
  status: 401,
  headers: { "content-type": ["text/plain; charset=utf-8"], "cache-control": ["no-store"], ...CHALLENGE },
  body: ["This site does not know that token.\n"],
};

const REFERENCE = /(?:\$\{\s*|(?<=^|:))secrets\.get\(\s*(["'])(.*?)\1\s*,\s*(["'])(.*?)\3\s*\)(?:\s*\}|$)/g;

/**
 * The login, and its allow-list if it has one. They test the very paths that the site's rules answer
 * to, so a spelling that gets past them can only reach the 404 page.
 */
export function loginRules(
  access: Access,
  { routes, denied, checkTokens = [] }: Routes,
  proxy: Settings["proxy"],
): Rule[] {
  const wholeSite = access.scope === "site";
  const proxied = Object.keys(proxy).flatMap(spellingsOf);
  const prefixes = Object.keys(proxy)
    .filter((prefix) => proxy[prefix]?.private)
    .flatMap(spellingsOf);
  // A login for the whole site skips only the exact paths of public routes, so unknown URLs and proxies stay closed.
  const open = (wholeSite ? routes : [])
    .flatMap(({ audience, paths }) => (audience.isPublic ? paths : []))
    .filter((path) => !proxied.some((prefix) => path.startsWith(prefix)));
  /** Expressions that hold at any path but the open ones, where `tests` hold too. */
  const unlessOpen = (...tests: string[]): string[] =>
    open.length ? overPaths(open, (run) => [`!(${pathIn(run)})`, ...tests].join(" && ")) : tests;
  const closed = routes.filter((route) => !route.audience.isPublic);
  const paths = closed.flatMap((route) => route.paths);
  if (!wholeSite && !paths.length && !prefixes.length) return [];

  const session = access.oauth ?? access.oidc;
  const where = wholeSite
    ? unlessOpen()
    : overPaths(paths, (run) => covered(run, session ? [...prefixes, LOGIN_PATHS] : prefixes));
  const named = machinesOf(access);
  const machines = [...named, ...checkTokens];
  const unlessProxied = proxied.length ? ` && !(${covered([], proxied)})` : "";
  // OAuth and OIDC would redirect a wrong token to the provider, so a rule of ours answers 401. The other logins do that
  // themselves. Under a proxy's prefix an unknown token may be the service's, so there it goes to the login as any request does.
  const refusesTokens = Boolean(session) && named.length > 0;
  const skips = [
    ...(named.length ? [bearsCel(named)] : []),
    ...(refusesTokens || checkTokens.length
      ? [`${refusesTokens ? HAS_BEARER : bearsCel(checkTokens)}${unlessProxied}`]
      : []),
  ];
  const expressions = [...where, ...(skips.length ? [`!(${skips.join(" || ")})`] : [])];
  const rules: Rule[] = [
    {
      name: "Login",
      expressions: expressions.length ? expressions : undefined,
      actions: [authAction(access)],
    },
  ];
  if (refusesTokens)
    rules.push({
      name: WRONG_TOKEN,
      expressions: [`${HAS_BEARER}${unlessProxied} && !${bearsCel(machines)}`],
      actions: respondWith(UNKNOWN_TOKEN),
    });
  if (!hasAllowList(access)) return rules;

  // With no groups, every token reads all that is private.
  const refused = [`!(${isMemberCel(access, Audience.ALLOWED)})`, isDeniedCel(access)]
    .filter(Boolean)
    .join(" || ");
  const stranger = machines.length
    ? `(${isMachineCel(access)} ? !${bearsCel(machines)} : ${refused})`
    : `(${refused})`;
  // Path and identity share an expression: on a public page there is no identity to read.
  const tests = Object.keys(access.groups).length
    ? outsiderTests(access, closed, open, prefixes, machines)
    : wholeSite
      ? unlessOpen(stranger)
      : overPaths(paths, (run) => `(${covered(run, prefixes)}) && ${stranger}`);
  const actions = denied ? respondWith(denied) : [{ type: "deny", config: { status_code: 403 } }];
  return [...rules, { name: ALLOW_LIST, expressions: tests, actions }];
}

/** One rule in place of the wrong token's and the allow-list's, for a policy that has no room for both. A rule has one status, so a person gets 401 too. */
export function joinedRefusals(wrongToken: Rule, { expressions = [] }: Rule, { denied }: Routes): Rule {
  return {
    name: ALLOW_LIST,
    expressions: expressions.map((test) => `${wrongToken.expressions?.[0]} || (${test})`),
    actions: respondWith({ body: [], ...denied, status: 401, headers: { ...denied?.headers, ...CHALLENGE } }),
  };
}

function covered(paths: string[], prefixes: string[]): string {
  return [pathIn(paths), ...prefixes.map((prefix) => `${PATH}.startsWith(${celString(prefix)})`)].join(
    " || ",
  );
}

/**
 * Expressions that hold for a visitor who is in none of the groups that may read the path. Each first looks the path's
 * groups up, as a text such as ` board hr `, so that every group's members are listed only once. Lists stand where
 * conditions would nest too deeply. The text for a public path, one of `open`, is two spaces, and admits anyone.
 */
function outsiderTests(
  access: Access,
  routes: Route[],
  open: string[],
  prefixes: string[],
  machines: Machine[],
): string[] {
  const wholeSite = access.scope === "site";
  const listed = routes.filter(({ audience }) => !wholeSite || audience !== Audience.PRIVATE);
  const audiences = new Map(
    listed.flatMap(({ paths, audience }) => paths.map((path) => [path, audience] as const)),
  );
  for (const path of open) audiences.set(path, Audience.PUBLIC);
  const textOf = (names: readonly string[]): string => celString(` ${names.join(" ")} `);
  const staff = textOf([Audience.ALLOWED]);

  return overPaths([...audiences.keys()], (run) => {
    const byAudience = groupBy(run, (path) => audiences.get(path) ?? Audience.PRIVATE);
    const arms = [...byAudience].map(([{ names }, paths]) => `${pathIn(paths)} ? ${textOf(names)} : ''`);
    const otherwise = wholeSite
      ? staff
      : prefixes.length
        ? `(${covered([], prefixes)}) ? ${staff} : ''`
        : "''";
    const names = new Set([Audience.ALLOWED, ...[...byAudience.keys()].flatMap(({ names }) => names)]);
    const admits = [...names].map(
      (name) => `who.contains(${textOf([name])}) && (${isMemberCel(access, name)})`,
    );
    const isDenied = isDeniedCel(access);
    const person = `${isDenied ? `${isDenied} || ` : ""}![${admits.join(", ")}].exists(admitted, admitted)`;
    const keys = machines.map(
      ({ sha256, names }) =>
        `hash == '${sha256}' && ${celList(names.map((name) => ` ${name} `))}.exists(name, who.contains(name))`,
    );
    const machine = `![${BEARER_HASH}].exists(hash, [${keys.join(", ")}].exists(admitted, admitted))`;
    const isOutsider = machines.length ? `${isMachineCel(access)} ? ${machine} : ${person}` : person;
    const who = `[[${["''", ...arms].join(", ")}].join('')].map(who, who != '' ? who : ${otherwise})`;
    return `${who}.exists(who, who != '' && ${open.length ? `who != ${textOf([])} && ` : ""}(${isOutsider}))`;
  });
}

function authAction({ basicAuth, oauth, oidc, jwt, session }: Access): Action {
  if (basicAuth)
    return {
      type: "basic-auth",
      config: { credentials: basicAuth.credentials.map(secret), realm: basicAuth.realm },
    };
  if (jwt) {
    const config = {
      issuer: { allow_list: [{ value: jwt.issuer }] },
      audience: jwt.audience ? { allow_list: [{ value: jwt.audience }] } : undefined,
      http: { tokens: [{ type: "jwt", method: "header", name: "Authorization", prefix: "Bearer " }] },
      jws: { allowed_algorithms: jwt.algorithms, keys: { sources: { additional_jkus: [jwt.jwksUrl] } } },
    };
    return { type: "jwt-validation", config };
  }
  const { clientId, clientSecret, scopes, allow } = oauth ?? oidc ?? {};
  const common = {
    client_id: clientId && secret(clientId),
    client_secret: clientSecret && secret(clientSecret),
    max_session_duration: session.max ?? LONGEST_SESSION,
    [oauth ? "idle_session_timeout" : "idle_session_duration"]: session.idle,
    userinfo_refresh_interval: session.refresh,
  };
  if (oauth) return { type: "oauth", config: { provider: oauth.provider, ...common, scopes } };
  const wanted = scopes ?? (allow === "anyone" ? undefined : ["openid", "email"]);
  return { type: "openid-connect", config: { issuer_url: oidc?.issuerUrl, ...common, scopes: wanted } };
}

/** Keeps references to ngrok's vaults live, and all else literal. */
function secret(value: string): string {
  const parts: Part[] = [];
  let position = 0;
  for (const { 0: reference, 2: vault = "", 4: name = "", index } of value.matchAll(REFERENCE)) {
    parts.push(value.slice(position, index), { cel: `secrets.get(${celString(vault)}, ${celString(name)})` });
    position = index + reference.length;
  }
  return interpolate([...parts, value.slice(position)].filter(Boolean));
}

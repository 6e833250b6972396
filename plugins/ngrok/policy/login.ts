import type { Access } from "../settings/access.ts";
import type { Action } from "../spec/actions.ts";
import { celList, celString, interpolate, PATH, type Part } from "../spec/cel.ts";
import { LOGIN_PATHS } from "../spec/limits.ts";
import type { Rule } from "../spec/Policy.ts";
import { overPaths, pathIn } from "./matching.ts";

export const ALLOW_LIST = "Allow-list";

const REFERENCE = /(?:\$\{\s*|(?<=^|:))secrets\.get\(\s*(["'])(.*?)\1\s*,\s*(["'])(.*?)\3\s*\)(?:\s*\}|$)/g;

/**
 * The login, and its allow-list if it has one. They test the very paths that the site's rules answer
 * to, so a spelling that gets past them can only reach the 404 page.
 */
export function loginRules(access: Access, paths: string[], prefixes: string[]): Rule[] {
  const wholeSite = access.scope === "site";
  if (!wholeSite && !paths.length && !prefixes.length) return [];
  const covered = (run: string[], starts: string[]): string =>
    [pathIn(run), ...starts.map((prefix) => `${PATH}.startsWith(${celString(prefix)})`)].join(" || ");

  const session = access.oauth ?? access.oidc;
  const login: Rule = {
    name: "Login",
    expressions: wholeSite
      ? undefined
      : overPaths(paths, (run) => covered(run, session ? [...prefixes, LOGIN_PATHS] : prefixes)),
    actions: [authAction(access)],
  };
  if (!session || session.allow === "anyone") return [login];

  const email = `actions.ngrok.${access.oauth ? "oauth" : "oidc"}.identity.email.lower()`;
  const { emails, domains } = session.allow;
  const listed = [
    ...(emails.length ? [`${email} in ${celList(emails.map((address) => address.toLowerCase()))}`] : []),
    ...domains.map((domain) => `${email}.endsWith(${celString(domain.toLowerCase().replace(/^@?/, "@"))})`),
  ];
  const stranger = `!(${listed.join(" || ")})`;
  // Path and identity share an expression: on a public page there is no identity to read.
  const expressions = wholeSite
    ? [stranger]
    : overPaths(paths, (run) => `(${covered(run, prefixes)}) && ${stranger}`);
  return [
    login,
    { name: ALLOW_LIST, expressions, actions: [{ type: "deny", config: { status_code: 403 } }] },
  ];
}

function authAction({ basicAuth, oauth, oidc, jwt }: Access): Action {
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
  const client = {
    client_id: clientId && secret(clientId),
    client_secret: clientSecret && secret(clientSecret),
  };
  if (oauth) return { type: "oauth", config: { provider: oauth.provider, ...client, scopes } };
  const wanted = scopes ?? (allow === "anyone" ? undefined : ["openid", "email"]);
  return { type: "openid-connect", config: { issuer_url: oidc?.issuerUrl, ...client, scopes: wanted } };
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

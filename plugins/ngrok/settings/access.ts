import * as z from "zod";
import { BuildError, didYouMean, type Flags, refuse } from "../../../lib/internal.ts";
import { faultsOf, sitePath, strict } from "../../../lib/options.ts";
import { clientFault, credentials, provider, realm, secretText } from "../spec/actions.ts";

const text = z.string().min(1);
const WHO = 'must be { emails }, { domains } or "anyone": a login alone admits everyone with an account';

const people = {
  emails: z.array(z.string().regex(/^[^@\s]+@[^@\s]+$/, "must be an email address")).default([]),
  /** Such as `example.com`. Subdomains are not included. */
  domains: z
    .array(z.string().regex(/^@?[\w-]+(\.[\w-]+)+$/, "must be a domain such as example.com"))
    .default([]),
};
const group = strict({
  ...people,
  /** With `basicAuth`: user names from its credentials. */
  users: z.array(text).default([]),
}).refine(({ emails, domains, users }) => emails.length + domains.length + users.length > 0, "lists nobody");
const groupName = z
  .string()
  .regex(
    /^(?!(true|false|yes|no|y|n|on|off|0|1)$)[\p{L}\p{N}_-]+$/iu,
    "a group's name is letters, digits and dashes, and not a word for yes or no",
  );

const token = strict({
  /** As `sitebuilder token NAME` prints it. The token itself is in no file. */
  sha256: z
    .string()
    .regex(
      /^[\da-f]{64}$/i,
      "must be the 64 hexadecimal digits that sitebuilder token prints, and never the token itself",
    )
    .toLowerCase(),
  /** Written as `private` is: `true`, a group, or a list of those. Default: `true`. */
  reads: z
    .union(
      [z.literal(true), text, z.array(z.union([z.literal(true), text])).min(1)],
      "must be true, a group, or a list of those",
    )
    .default(true),
});
export const TOKEN_NAME = /^[\p{L}\p{N}_-]+$/u;

const DURATION = "must be a time such as 30m, 12h or 7d";
/** ngrok knows no days. */
const duration = z
  .string(DURATION)
  .regex(/^[1-9]\d*[smhd]$/, DURATION)
  .transform((time) => time.replace(/(\d+)d/, (_, days) => `${days * 24}h`));

const login = {
  /** Who gets in. */
  allow: z.union(
    [
      z.literal("anyone"),
      strict(people).refine(({ emails, domains }) => emails.length + domains.length > 0, "lists nobody"),
    ],
    WHO,
  ),
  clientId: secretText.optional(),
  /** The secret itself, or `secrets.get('vault', 'name')`. */
  clientSecret: secretText.optional(),
  scopes: z.array(text).optional(),
};

export const access = strict({
  /** Each credential is `user:password`, or `user:${secrets.get('vault', 'name')}`. */
  basicAuth: strict({ credentials, realm: realm.min(1).optional() }).optional(),
  oauth: strict({ provider, ...login })
    .superRefine((oauth, context) => {
      const fault = clientFault(oauth.provider, oauth.clientId, oauth.clientSecret, oauth.scopes);
      if (fault) context.addIssue(fault);
    })
    .optional(),
  oidc: strict({ issuerUrl: z.url(), ...login }).optional(),
  /** Needs `Authorization: Bearer TOKEN`. */
  jwt: strict({
    issuer: text,
    audience: text.optional(),
    jwksUrl: z.url(),
    algorithms: z.array(text).min(1).default(["RS256"]),
  }).optional(),
  /** What is behind the login: the whole site, or only the pages that are marked `private`. State it. */
  scope: z.enum(["private", "site"]).optional(),
  /** Under `scope: "site"`, globs of the URLs that need no login: `["/", "/blog/**"]`. */
  public: z.array(sitePath, 'must be a list of URLs or globs, such as ["/", "/blog/**"]').default([]),
  /** The groups that `private` may name: `{ hr: { emails: ["ann@example.com"] } }`. */
  groups: z.record(groupName, group).default({}),
  /** Values of `private` by glob: `{ "/clients/acme/**": "acme" }`. The most specific glob wins. */
  paths: z
    .record(
      text,
      z.union(
        [z.literal(true), text.transform((name) => [name]), z.array(text).min(1)],
        "must be a group, a list of groups, or true",
      ),
    )
    .default({}),
  /** Machines that may read the site, by name. Each sends `Authorization: Bearer TOKEN`. */
  tokens: z
    .record(z.string().regex(TOKEN_NAME, "a token's name is letters, digits and dashes"), token)
    .default({}),
  /** People who are refused, whatever list or domain they are on. */
  deny: strict({ emails: people.emails }).prefault({}),
  /** How long a sign-in with OAuth or OIDC lasts. */
  session: strict({
    /** However much it is used. Default: `7d`. */
    max: duration.optional(),
    /** With no request. */
    idle: duration.optional(),
    /** How often ngrok asks the provider about the person again. */
    refresh: duration.optional(),
  }).default({}),
});

/** What is wrong with a login as a whole. */
function faultsIn(given: Access): string[] {
  const { basicAuth, oauth, oidc, jwt, groups, paths, tokens } = given;
  if ([basicAuth, oauth, oidc, jwt].filter(Boolean).length !== 1)
    return [": needs exactly one of basicAuth, oauth, oidc and jwt"];
  if (given.public.length && given.scope !== "site")
    return ['.public: it opens parts of a site that is closed by default, so it needs scope: "site"'];
  const names = Object.keys(groups);
  if (jwt && names.length) return [".groups: a JWT names no user, so it can't have groups"];
  const faults: string[] = [];
  const known = basicAuth?.credentials.map(userOf) ?? [];
  for (const [name, { emails, domains, users }] of Object.entries(groups)) {
    if (basicAuth && emails.length + domains.length)
      faults.push(
        `.groups.${name}: a password tells no email address. List user names, as in { users: ["ann"] }`,
      );
    if (!basicAuth && users.length)
      faults.push(`.groups.${name}: this login tells no user name. List emails or domains`);
    // A name that is kept in a vault can't be known here.
    for (const user of basicAuth && !known.includes(undefined)
      ? users.filter((user) => !known.includes(user))
      : [])
      faults.push(
        `.groups.${name}: there is no user "${user}" in the credentials. ${didYouMean(user, known as string[])}`,
      );
  }
  const wanted = [
    ...Object.entries(paths).map(([glob, value]) => [`.paths["${glob}"]`, value] as const),
    ...Object.entries(tokens).map(([name, { reads }]) => [`.tokens.${name}.reads`, reads] as const),
  ];
  for (const [place, value] of wanted)
    for (const name of [value].flat().filter((name) => name !== true && !names.includes(name)))
      faults.push(
        `${place}: there is no group "${name}". ${names.length ? didYouMean(String(name), names) : "Name it in access.groups."}`,
      );
  if (!oauth && !oidc && given.deny.emails.length)
    faults.push(
      ".deny: this login tells no email address. To remove someone, take their password or their JWT away",
    );
  if (!oauth && !oidc && Object.keys(given.session).length)
    faults.push(".session: only OAuth and OIDC have sessions");
  return faults;
}

/** Undefined if the name is kept in a vault too. */
export const userOf = (credential: string): string | undefined =>
  /^((?:(?!secrets\.get\()[^:])+):/.exec(credential)?.[1];

/** The user names that the settings show. Undefined unless the login is a password. */
export const usersOf = ({ basicAuth }: Access): string[] | undefined =>
  basicAuth?.credentials.flatMap((credential) => userOf(credential) ?? []);

export type Access = z.output<typeof access>;

/**
 * The login that `--oauth` asks for, or else the setting, or else `SITEBUILDER_PASSWORD`. The first and last cover the
 * whole site. The rest of the setting holds for any of them.
 */
export function accessFor(
  configured: Access | undefined,
  flags: Flags,
  prebuilt: boolean,
): Access | undefined {
  const { groups = {}, paths = {}, basicAuth, oauth, oidc, jwt } = configured ?? {};
  const login =
    loginFor(basicAuth || oauth || oidc || jwt ? configured : undefined, flags) ??
    (configured && flags.command === "check" ? standInLogin(configured) : configured);
  if (!login) return undefined;
  // A built folder can't mark its pages, so its login covers the whole site unless both `scope` and `paths` are set.
  const isWhole = prebuilt && !(configured?.scope && Object.keys(paths).length);
  const open = configured?.public ?? [];
  const scope = isWhole ? "site" : (login.scope ?? (open.length ? "site" : undefined));
  const { tokens, deny, session } = configured ?? login;
  const merged: Access = { ...login, groups, paths, tokens, deny, session, public: open, scope };
  const faults = faultsIn(merged);
  if (faults.length)
    throw new BuildError(faults.map((fault) => ({ message: `plugins.ngrok.access${fault}` })));
  return merged;
}

function loginFor(configured: Access | undefined, { oauth, allow = [], command }: Flags): Access | undefined {
  const { env } = process;
  if (oauth && env.SITEBUILDER_PASSWORD)
    refuse("an endpoint can have one login", "Drop --oauth, or unset SITEBUILDER_PASSWORD.");
  if (oauth) {
    const emails = allow.filter((entry) => /.@/.test(entry));
    const domains = allow.filter((entry) => !emails.includes(entry));
    const login = {
      provider: oauth,
      allow: String(allow) === "anyone" ? "anyone" : { emails, domains },
      clientId: env.SITEBUILDER_CLIENT_ID || undefined,
      clientSecret: env.SITEBUILDER_CLIENT_SECRET || undefined,
    };
    const hint =
      "Write --oauth google --allow example.com. An OAuth app of your own goes in SITEBUILDER_CLIENT_ID and SITEBUILDER_CLIENT_SECRET.";
    return forWholeSite({ oauth: login }, "--oauth and --allow", hint);
  }
  if (configured) return configured;
  refuseMisspeltPassword();
  // An empty password is refused, and not ignored: in CI it means that a secret is missing.
  if (env.SITEBUILDER_PASSWORD === undefined || command === "check") return undefined;
  const credential = `${env.SITEBUILDER_USER || "guest"}:${env.SITEBUILDER_PASSWORD.replace(/\r?\n$/, "")}`;
  const hint = "For a public site, unset it.";
  return forWholeSite({ basicAuth: { credentials: [credential] } }, "SITEBUILDER_PASSWORD", hint);
}

const STAND_IN = "stand-in for a secret";

/** `check` runs with no secrets, and deploys nothing. So each secret in the settings gets a stand-in. */
export function withoutSecrets<Given>(given: Given): Given {
  const { basicAuth, oauth, oidc } = Object(given);
  const client = (login: object): object =>
    "clientId" in login || "clientSecret" in login
      ? { ...login, clientId: STAND_IN, clientSecret: STAND_IN }
      : login;
  const credentials = [basicAuth?.credentials]
    .flat()
    .map((text) => `${userOf(String(text)) ?? "guest"}:${STAND_IN}`);
  return (
    given && {
      ...given,
      ...(basicAuth && { basicAuth: { ...basicAuth, credentials } }),
      ...(oauth && { oauth: client(Object(oauth)) }),
      ...(oidc && { oidc: client(Object(oidc)) }),
    }
  );
}

/** For `check`, where the login would come from a flag or a variable that only a deploy gets. */
function standInLogin({ groups, scope = "site" }: Access): Access {
  const users = [...new Set(Object.values(groups).flatMap(({ users }) => users))];
  const credentials = users.map((user) => `${user}:${STAND_IN}`);
  const login = users.length
    ? { basicAuth: { credentials } }
    : { oauth: { provider: "google", allow: "anyone" } };
  return access.parse({ ...login, scope });
}

/** A password under a name that nothing reads would leave a first deploy public. */
function refuseMisspeltPassword(): void {
  const wanted = "SITEBUILDER_PASSWORD";
  if (wanted in process.env) return;
  const near = Object.keys(process.env).find(
    (name) => /^SITE_?BUILDER_?(PASS(WD)?|PWD?)$/i.test(name) || didYouMean(name, [wanted]).startsWith("Did"),
  );
  if (near) refuse(`the variable ${near} sets no password`, `Did you mean ${wanted}?`);
}

function forWholeSite(login: object, source: string, hint: string): Access {
  const { data, error } = access.safeParse({ ...login, scope: "site" });
  if (data) return data;
  const faults = faultsOf(error.issues).map((fault) =>
    fault
      .replace(/^basicAuth.*with a password of/, "must have")
      .replace(/^basicAuth.*password that /, "")
      .replace(/^oauth[.:]\s*/, ""),
  );
  throw new BuildError(faults.map((fault) => ({ message: `${source}: ${fault}`, hint })));
}

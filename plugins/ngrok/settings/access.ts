import * as z from "zod";
import { BuildError, didYouMean, type Flags, refuse } from "../../../lib/index.ts";
import { faultsOf, strict } from "../../../lib/options.ts";
import { clientFault, credentials, provider, realm, secretText } from "../spec/actions.ts";

const text = z.string().min(1);
const WHO = 'must be { emails }, { domains } or "anyone": a login alone admits everyone with an account';

const login = {
  /** Who gets in. */
  allow: z.union(
    [
      z.literal("anyone"),
      strict({
        emails: z.array(z.string().regex(/^[^@\s]+@[^@\s]+$/, "must be an email address")).default([]),
        /** Such as `example.com`. Subdomains are not included. */
        domains: z
          .array(z.string().regex(/^@?[\w-]+(\.[\w-]+)+$/, "must be a domain such as example.com"))
          .default([]),
      }).refine(({ emails, domains }) => emails.length + domains.length > 0, "lists nobody"),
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
  /** What is behind the login: pages marked `private` (the default), or the whole site. */
  scope: z.enum(["private", "site"]).default("private"),
}).refine(
  ({ basicAuth, oauth, oidc, jwt }) => [basicAuth, oauth, oidc, jwt].filter(Boolean).length === 1,
  "needs exactly one of basicAuth, oauth, oidc and jwt",
);

export type Access = z.output<typeof access>;

/** The login that `--oauth` asks for, or else the setting, or else `SITEBUILDER_PASSWORD`. The first and last cover the whole site. */
export function accessFor(
  configured: Access | undefined,
  { oauth, allow = [], dir }: Flags,
): Access | undefined {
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
  // A built folder has no private pages, so a login for those alone would protect nothing.
  if (configured) return dir === undefined ? configured : { ...configured, scope: "site" };
  refuseMisspeltPassword();
  // An empty password is refused, and not ignored: in CI it means that a secret is missing.
  if (env.SITEBUILDER_PASSWORD === undefined) return undefined;
  const credential = `${env.SITEBUILDER_USER || "guest"}:${env.SITEBUILDER_PASSWORD.replace(/\r?\n$/, "")}`;
  const hint = "For a public site, unset it.";
  return forWholeSite({ basicAuth: { credentials: [credential] } }, "SITEBUILDER_PASSWORD", hint);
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

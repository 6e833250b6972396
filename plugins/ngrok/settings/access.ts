import * as z from "zod";
import { strict } from "../../../lib/schema.ts";
import { clientFault, credentials, provider, realm } from "../spec/actions.ts";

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
  clientId: text.optional(),
  /** The secret itself, or `secrets.get('vault', 'name')`. */
  clientSecret: text.optional(),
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

import { Page } from "../../../../lib/index.ts";
import { compilePolicy } from "../../policy/compile.ts";
import type { Route } from "../../routes/Route.ts";
import { Router } from "../../routes/Router.ts";
import { readSettings } from "../../settings/options.ts";
import type { Action } from "../../spec/actions.ts";
import { PHASES, type Policy, type Rule } from "../../spec/Policy.ts";
import { DENY } from "./Bench.ts";

const NEVER = "req.method == 'NONE'";

/** A policy with the size and shape of `policy` that answers every request with 404, and so publishes nothing. */
export function disarmed(policy: Policy): Policy {
  const rules = (list: Rule[] = []): Rule[] =>
    list.map((rule) => ({ ...rule, expressions: ["false", ...(rule.expressions ?? [])] }));
  const phases = Object.fromEntries(
    PHASES.filter((phase) => policy[phase]).map((phase) => [phase, rules(policy[phase])]),
  );
  return {
    ...phases,
    on_http_request: [...rules(policy.on_http_request?.slice(0, -1)), { actions: [DENY] }],
  };
}

export function withRules(total: number): Policy {
  const idle = Array.from({ length: total - 1 }, () => ({ expressions: [NEVER], actions: [DENY] }));
  return { on_http_request: [...idle, { actions: [DENY] }] };
}

export function ofSize(bytes: number): Policy {
  return {
    on_http_request: [
      { actions: [{ type: "custom-response", config: { status_code: 404, body: "x".repeat(bytes) } }] },
    ],
  };
}

const withAction = (action: Action): Policy => ({
  on_http_request: [{ expressions: [NEVER], actions: [action] }, { actions: [DENY] }],
});

/** The actions that SiteBuilder's settings lead to, each with what to do without it. */
export const ACTION_TRIALS: [type: string, policy: Policy, without: string][] = [
  [
    "set-vars",
    withAction({ type: "set-vars", config: { vars: [{ a: "b" }] } }),
    "a paid plan, since both layouts use set-vars",
  ],
  ["redirect", withAction({ type: "redirect", config: { to: "/" } }), 'layout: "packed"'],
  [
    "basic-auth",
    withAction({ type: "basic-auth", config: { credentials: ["doctor:never-asked-for"] } }),
    "no access.basicAuth",
  ],
  ["oauth", withAction({ type: "oauth", config: { provider: "google" } }), "no access.oauth"],
  [
    "rate-limit",
    withAction({
      type: "rate-limit",
      config: { algorithm: "sliding_window", capacity: 1, rate: "60s", bucket_key: ["conn.client_ip"] },
    }),
    "no rateLimit",
  ],
  [
    "compress-response",
    {
      ...withRules(1),
      on_http_response: [{ actions: [{ type: "compress-response", config: { algorithms: ["gzip"] } }] }],
    },
    "compress: false",
  ],
];

/** A small site with one route for each thing that ngrok does not document, and what to do if it comes back wrong. */
export function specimen(): {
  policy: Policy;
  probe: Route;
  checks: [name: string, route: Route | undefined, without: string][];
} {
  const page = (url: string, output: string): Page =>
    Object.assign(new Page("site/doctor.html", "", {}), { url, output });
  const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  const settings = readSettings({}, {});
  const site = new Router(settings).route(
    [page("/escapes.txt", "\\ \\\\ ${a} \\${b} $<c> {d} 'é'"), page("/é b.txt", "found")],
    [{ url: "/bytes.bin", filePath: "public/bytes.bin", bytes, private: false }],
  );
  const at = (url: string): Route | undefined => site.routes.find((route) => route.url === url);
  return {
    ...compilePolicy(site, settings, "packed"),
    checks: [
      ["Binary bodies", at("/bytes.bin"), "assetOrigin with assetOriginBytes: 0, and precompress: false"],
      ["Escapes", at("/escapes.txt"), "no pages with backslashes or a literal ${"],
      ["Encoded paths", at("/é b.txt"), "only ASCII letters in URLs"],
    ],
  };
}

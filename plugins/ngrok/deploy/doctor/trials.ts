import { Audience, Page } from "../../../../lib/internal.ts";
import type { Route, Routes } from "../../answers/Route.ts";
import { Router } from "../../answers/Router.ts";
import { compilePolicy } from "../../policy/compile.ts";
import { type NgrokOptions, readSettings, type Settings } from "../../settings/options.ts";
import { PHASES, type Policy, type Rule } from "../../spec/Policy.ts";
import { DENY } from "./TrialEndpoints.ts";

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

const page = (url: string, output: string): Page =>
  Object.assign(new Page("site/doctor.html", "", {}), { url, output });

/** Settings with none of the environment's, such as a password for the site. */
const settingsOf = (options: NgrokOptions): Settings => {
  const settings = readSettings(options, {});
  return { ...settings, access: options.access && settings.access };
};

/** Each action that a setting leads to, an example of that setting, and what to do without it. */
const ACTIONS: [type: string, example: NgrokOptions, without: string][] = [
  ["set-vars", { layout: "packed" }, "a paid plan, since both layouts use set-vars"],
  ["redirect", { layout: "rules" }, 'layout: "packed"'],
  [
    "basic-auth",
    { access: { basicAuth: { credentials: ["doctor:never-asked-for"] }, scope: "site" } },
    "no access.basicAuth",
  ],
  ["oauth", { access: { oauth: { provider: "google", allow: "anyone" }, scope: "site" } }, "no access.oauth"],
  ["rate-limit", { rateLimit: { requests: 1000 } }, "no rateLimit"],
  ["compress-response", { compress: true }, "compress: false"],
];

/** Each trial is the rule that the compiler itself writes for a small site, so it can't differ from a deploy's. */
export function actionTrials(): [type: string, policy: Policy, without: string][] {
  const pages = [..."abcdefghijklmnopqrstuvwxyz"].map((name) =>
    Object.assign(page(`/${name}/`, name), { aliases: [`/old-${name}/`] }),
  );
  return ACTIONS.map(([type, example, without]) => {
    const settings = settingsOf(example);
    const { policy } = compilePolicy(
      new Router(settings).route(pages, []),
      settings,
      settings.layout === "rules" ? "rules" : "packed",
    );
    const only = (rules: Rule[] = []): Rule[] =>
      rules.filter(({ actions }) => actions.some((action) => action.type === type)).slice(0, 1);
    const response = only(policy.on_http_response);
    const trial = {
      on_http_request: [...only(policy.on_http_request), { actions: [DENY] }],
      ...(response.length && { on_http_response: response }),
    };
    return [type, disarmed(trial), without];
  });
}

/** A small site with one route for each thing that ngrok does not document, and what to do if it comes back wrong. */
export function specimen(): {
  policy: Policy;
  probe: Route;
  checks: [name: string, route: Route | undefined, without: string][];
} {
  const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  const settings = settingsOf({});
  const site: Routes = new Router(settings).route(
    [page("/escapes.txt", "\\ \\\\ ${a} \\${b} $<c> {d} 'é'"), page("/é b.txt", "found")],
    [{ url: "/bytes.bin", filePath: "public/bytes.bin", bytes, private: false, audience: Audience.PUBLIC }],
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

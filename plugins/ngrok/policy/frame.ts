import { Audience, BuildError } from "../../../lib/internal.ts";
import { spellingsOf } from "../../output/routes/paths.ts";
import { allOf, type Route, type Routes } from "../answers/Route.ts";
import type { Settings } from "../settings/options.ts";
import { bearsCel, readsIdentity } from "../settings/tokens.ts";
import { batches, celList, celString, interpolate, PATH, type Part, termsOf } from "../spec/cel.ts";
import { limits } from "../spec/limits.ts";
import { PHASES, type Phase, type Rule } from "../spec/Policy.ts";
import { HeaderSet } from "./headers.ts";
import { loginRules } from "./login.ts";
import { chooseByPath, matchesPattern, merged, overPaths } from "./matching.ts";
import { respondWith } from "./responses.ts";

/** A rule, with the setting that asks for it. */
export interface FrameRule {
  phase: Phase;
  setting: string;
  rule: Rule;
}

/** Actions that can take a request to another service. A rewritten path may be a proxy's. */
const OUTWARD = ["forward-internal", "http-request", "url-rewrite"];

const UNAVAILABLE = {
  headers: { "content-type": ["text/plain; charset=utf-8"], "x-content-type-options": ["nosniff"] },
  body: ["This service is unavailable.\n"],
};

/** The rules around the site's own, in the order they run. They are the same in every layout. */
export function frameRules(site: Routes, settings: Settings): FrameRule[] {
  const { routes } = site;
  const from = (setting: string, rules: Rule[], phase: Phase = "on_http_request"): FrameRule[] =>
    rules.map((rule) => ({ phase, setting, rule }));
  const { access, proxy } = settings;

  const login = from("access", access ? loginRules(access, site, proxy) : []);
  // A deploy's own token opens only what the policy holds, and has no identity.
  const notForChecks = (rule: Rule): Rule =>
    site.checkTokens?.length &&
    (readsIdentity(rule) || rule.actions.some(({ type }) => OUTWARD.includes(type)))
      ? { ...rule, expressions: [`!${bearsCel(site.checkTokens)}`, ...(rule.expressions ?? [])] }
      : rule;
  const own = PHASES.flatMap((phase) =>
    from(
      "rules",
      phase === "on_tcp_connect" ? settings.rules[phase] : settings.rules[phase].map(notForChecks),
      phase,
    ),
  );
  return [
    ...from("ips and countries", restrictions(settings)),
    ...from("rateLimit", rateLimit(settings)),
    // Nothing may answer before a login for the whole site; nothing may rewrite a path after a login by path.
    ...(access?.scope === "site" ? [...login, ...own] : [...own, ...login]),
    ...from("proxy", proxies(routes, settings)),
    ...from("edge.actions in front matter", pageActions(routes).map(notForChecks)),
    ...from("headers", addedHeaders(site), "on_http_response"),
    ...from("compress", compression(settings), "on_http_response"),
  ];
}

/** By `deny`, which is free, where `restrict-ips` is metered. */
function restrictions({ ips, countries }: Settings): Rule[] {
  const inRanges = (ranges: string[]): string =>
    `${celList(ranges)}.exists(range, inCidrRange(conn.client_ip, range))`;
  const inCountries = (codes: string[]): string => `(conn.geo.country_code in ${celList(codes)})`;
  const refusals = [
    ips.allow && `!${inRanges(ips.allow)}`,
    ips.deny?.length && inRanges(ips.deny),
    countries.allow && `!${inCountries(countries.allow)}`,
    countries.deny?.length && inCountries(countries.deny),
  ].filter(Boolean);
  if (!refusals.length) return [];
  return [
    {
      name: "Restrictions",
      expressions: [refusals.join(" || ")],
      actions: [{ type: "deny", config: { status_code: 403 } }],
    },
  ];
}

function rateLimit({ rateLimit: limit }: Settings): Rule[] {
  if (!limit) return [];
  const config = {
    name: "site",
    algorithm: "sliding_window",
    capacity: limit.requests,
    rate: limit.per,
    bucket_key: limit.by,
  };
  return [{ name: "Rate limit", actions: [{ type: "rate-limit", config }] }];
}

/** The headers that don't fit in their routes' own actions. */
function addedHeaders(site: Routes): Rule[] {
  const names = [...new Set(allOf(site).flatMap(({ added = {} }) => Object.keys(added)))];
  if (!names.length) return [];
  const patterns = [...site.patterns, site.fallback];
  const actions = [...batches(names, () => 0, limits.headersPerAction)].flatMap((some) => {
    const set = new HeaderSet();
    for (const name of some) {
      const partsFor = ({ added }: Route): Part[] => added?.[name] ?? [];
      const cel = (route: Route): string => partsFor(route).flatMap(termsOf).join(" + ") || "''";
      const answers = allOf(site).filter(({ redirect }) => redirect === undefined);
      if (new Set(answers.map(cel)).size === 1) {
        set.set(name, interpolate(partsFor(site.routes.find(({ added }) => added?.[name]) ?? site.fallback)));
        continue;
      }
      // The dash tells a route that has no value from a path that has no route.
      const exact = set.variable(
        chooseByPath(
          merged(site.routes.map((route) => ({ paths: route.paths, value: ["-", ...partsFor(route)] }))),
        ),
      );
      const first = `[${patterns.map((route) => `${matchesPattern(route)} ? '-' + ${cel(route)} : ''`)}].filter(value, value != '')[0]`;
      set.set(name, `\${(${exact} != '' ? ${exact} : ${first}).substring(1)}`);
    }
    return set.before({ type: "add-headers", config: { headers: set.values } });
  });
  // Whoever is refused must not learn a private route's headers.
  return [
    {
      name: "More headers",
      expressions: ["!(res.status_code in [301, 302, 303, 304, 307, 308, 401, 403])"],
      actions,
    },
  ];
}

function compression({ compress }: Settings): Rule[] {
  if (!compress) return [];
  const algorithms = compress === true ? ["br", "gzip"] : compress;
  return [{ name: "Compression", actions: [{ type: "compress-response", config: { algorithms } }] }];
}

function proxies(routes: Route[], { proxy, access }: Settings): Rule[] {
  const longestFirst = Object.entries(proxy).sort(([a], [b]) => b.length - a.length);
  return longestFirst.map(([prefix, { url, fallback, private: isPrivate }]) => {
    const refuse = (message: string, hint: string): never => {
      throw new BuildError({ message: `plugins.ngrok.proxy["${prefix}"]: ${message}`, hint });
    };
    const guarded = isPrivate || access?.scope === "site";
    if (isPrivate && !access)
      refuse("it is private, but there is no access setting", "Set plugins.ngrok.access.");
    if (isPrivate && longestFirst.some(([, other]) => other.url === url && !other.private)) {
      refuse(
        `${url} is also behind a public prefix, which could reach its private paths`,
        "Make both private.",
      );
    }
    const hidden = routes.find(
      (route) => route.url.startsWith(prefix) && route.url !== fallback && !route.implied && !route.place,
    );
    if (hidden) refuse(`it would hide ${hidden.filePath}`, "Move that file, or choose a longer prefix.");
    const page = fallback
      ? routes.find((route) => route.url === fallback && !route.redirect)
      : { ...UNAVAILABLE, audience: Audience.PUBLIC };
    if (!page) return refuse(`there is no page at ${fallback}`, "Give a page's URL as the fallback.");
    if ((!page.audience.isPublic && !guarded) || !Audience.PRIVATE.isWithin(page.audience))
      refuse("its fallback page is private", "Choose a public page.");

    const { etag: _, ...headers }: Route["headers"] = { ...page.headers, "cache-control": ["no-store"] };
    return {
      name: "Proxy",
      expressions: [
        spellingsOf(prefix)
          .map((path) => `${PATH}.startsWith(${celString(path)})`)
          .join(" || "),
      ],
      actions: [
        { type: "forward-internal", config: { url, on_error: "continue" } },
        ...respondWith({ status: 503, headers, body: page.body }),
      ],
    };
  });
}

/** Pages with the same actions share a rule. */
function pageActions(routes: Route[]): Rule[] {
  const byActions = new Map<string, string[]>();
  for (const { actions, paths } of routes.filter((route) => route.actions.length)) {
    const key = JSON.stringify(actions);
    const shared = byActions.get(key) ?? [];
    shared.push(...paths);
    byActions.set(key, shared);
  }
  return [...byActions].map(([actions, paths]) => ({
    name: "Page actions",
    expressions: overPaths(paths),
    actions: JSON.parse(actions),
  }));
}

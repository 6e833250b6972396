import { BuildError, countOf, digest, type Problem } from "../../../lib/internal.ts";
import { headersByGlob, headersOf } from "../answers/headers.ts";
import { allOf, type Route, type Routes, VERSION_URL, versionRoute } from "../answers/Route.ts";
import type { Settings } from "../settings/options.ts";
import { type Layout, type Policy, type Rule, rulesOf } from "../spec/Policy.ts";
import { type Fitted, fit } from "./fit.ts";
import { type FrameRule, frameRules } from "./frame.ts";
import { ALLOW_LIST, joinedRefusals, WRONG_TOKEN } from "./login.ts";
import { fewestGroups, packedLayout, sharedRule } from "./packedLayout.ts";
import { NOT_MODIFIED } from "./responses.ts";
import { ruleFor, rulesLayout } from "./rulesLayout.ts";
import { forwardingRules, type Shard, splitIntoShards } from "./shards.ts";
import { policyPieces, policyText } from "./text.ts";

/** How a site is to be laid out. */
export interface Shape {
  layout: Layout;
  /** A size of shard found by trial, which stands in for the setting. */
  shardBytes?: number;
  /** Leaves out the rule that answers 304. */
  without304?: boolean;
}

/** All that a deploy uploads. */
export interface Plan {
  layout: Layout;
  /** For the public endpoint. */
  policy: Policy;
  /** Made on first use, since only a deploy needs it in one piece. */
  readonly text: string;
  pieces(): Iterable<string | Buffer>;
  shards: Shard[];
  /** Answers with this plan's version, so that a deploy can tell when it is live. */
  probe: Route;
  /** The routes as this plan answers them, and where that differs from what was asked for. */
  site: Routes;
  warnings: Problem[];
  /** True if there was room for the rule that answers 304. */
  revalidates: boolean;
}

/** The rules around the site's own. If the packed layout is short of rules, one rule refuses both wrong tokens and people. */
export function frameFor(site: Routes, settings: Settings, layout: Layout): FrameRule[] {
  const frame = frameRules(site, settings);
  const [tokens, people] = [WRONG_TOKEN, ALLOW_LIST].map((name) =>
    frame.find(({ setting, rule }) => setting === "access" && rule.name === name),
  );
  if (
    layout === "rules" ||
    !tokens ||
    !people ||
    frame.length + fewestGroups(site).length < settings.maxRules
  )
    return frame;
  const joined = { ...people, rule: joinedRefusals(tokens.rule, people.rule, site) };
  return frame.flatMap((entry) => (entry === tokens ? [] : entry === people ? joined : entry));
}

/** The whole site as one policy. */
export function compilePolicy(
  wanted: Routes,
  settings: Settings,
  layout: Layout,
  frame: FrameRule[] = frameFor(wanted, settings, layout),
  without304 = false,
): Pick<Plan, "policy" | "probe" | "site" | "warnings" | "revalidates"> {
  // The site's own rules can stand in for the allow-list only if it covers them all, and no other rule.
  const last = frame.findLast(({ phase }) => phase === "on_http_request");
  const isOneTest = last?.rule.name === ALLOW_LIST && last.rule.expressions?.length === 1;
  const allowList = settings.access?.scope === "site" && isOneTest ? last : undefined;
  const { site, joinsAllowList, warnings } = fitted(
    wanted,
    layout,
    settings.maxRules - frame.length,
    !!allowList,
  );
  const around = frame.filter((entry) => !joinsAllowList || entry !== allowList);
  const probe = probeFor(site, frame, layout, settings);
  const rules = layOut(
    { ...site, routes: [...site.routes, probe] },
    layout,
    settings.maxRules - around.length,
    without304,
    joinsAllowList ? allowList?.rule.expressions?.[0] : undefined,
  );
  return {
    policy: framed(around, rules),
    probe,
    site,
    warnings,
    revalidates: rules.some(({ name }) => name === NOT_MODIFIED),
  };
}

export function compilePlan(site: Routes, settings: Settings, shape: Shape, siteId: string): Plan {
  const { layout, without304 = false, shardBytes = settings.shardBytes ?? Number.POSITIVE_INFINITY } = shape;
  const { maxRules } = settings;
  const frame = frameFor(site, settings, layout);
  const checked = (policy: Policy, around: FrameRule[]): Policy =>
    layout === "packed" ? checkFits(policy, around, maxRules) : policy;

  if (site.routes.reduce((sum, route) => sum + route.bytes, 0) <= shardBytes) {
    const plan = withText(
      { layout, shards: [], ...compilePolicy(site, settings, layout, frame, without304) },
      allOf(site),
      site,
    );
    if (shardBytes === Number.POSITIVE_INFINITY || Buffer.byteLength(plan.text) <= shardBytes) {
      checked(plan.policy, frame);
      return plan;
    }
  }

  // Every shard holds the patterns and the fallback, since it gets all the unknown paths in its range.
  const { site: served, warnings } = fitted(site, layout, maxRules, false);
  // A shard can't tell who has signed in, so the front answers the routes that depend on that.
  const personal = served.routes.filter((route) => route.isPersonal);
  const shards = splitIntoShards(
    served.routes.filter((route) => !route.isPersonal),
    { limit: shardBytes, guess: shape.shardBytes !== undefined },
    siteId,
    (routes) =>
      policyText(
        checked({ on_http_request: layOut({ ...served, routes }, layout, maxRules, without304) }, []),
        routes,
      ),
  );
  const probe = probeFor(site, frame, `${layout} ${shards.map(({ url }) => url)}`, settings);
  const policy = checked(
    framed(frame, [
      personal.length ? sharedRule([probe, ...personal]) : ruleFor(probe),
      ...forwardingRules(shards),
    ]),
    frame,
  );
  const revalidates = shards.every(({ text }) => text.includes(`name: "${NOT_MODIFIED}"`));
  return withText(
    { layout, policy, shards, probe, site: served, warnings, revalidates },
    [...personal, ...site.patterns, site.fallback],
    site,
  );
}

function withText(plan: Omit<Plan, "text" | "pieces">, listed: Route[], site: Routes): Plan {
  let text: string | undefined;
  return {
    ...plan,
    pieces: () => policyPieces(plan.policy, listed, site),
    get text(): string {
      text ??= policyText(plan.policy, listed, site);
      return text;
    },
  };
}

function fitted(site: Routes, layout: Layout, room: number, hasAllowList: boolean): Fitted {
  return layout === "packed" ? fit(site, room, hasAllowList) : { site, joinsAllowList: false, warnings: [] };
}

function layOut(site: Routes, layout: Layout, room: number, without304: boolean, stranger?: string): Rule[] {
  const rules = layout === "rules" ? rulesLayout(site) : packedLayout(site, room, stranger);
  return without304 ? rules.filter(({ name }) => name !== NOT_MODIFIED) : rules;
}

function framed(frame: FrameRule[], rules: Rule[]): Policy {
  const inPhase = (phase: FrameRule["phase"]): Rule[] =>
    frame.filter((entry) => entry.phase === phase).map(({ rule }) => rule);
  const connect = inPhase("on_tcp_connect");
  const response = inPhase("on_http_response");
  return {
    ...(connect.length ? { on_tcp_connect: connect } : {}),
    on_http_request: [...inPhase("on_http_request"), ...rules],
    ...(response.length ? { on_http_response: response } : {}),
  };
}

/** The version is public, so actions' configs, which may hold secrets, are no part of it. */
function probeFor(site: Routes, frame: FrameRule[], shape: string, settings: Settings): Route {
  const rules = frame.map(({ rule }) => [
    rule.name === ALLOW_LIST || rule.expressions,
    rule.actions.map(({ type }) => type),
  ]);
  const versions = allOf(site)
    .map(
      (route) =>
        route.version + (route.detour?.to ?? "") + (route.audience.groups.length ? route.audience.key : ""),
    )
    .join("");
  return versionRoute(
    digest(`${shape}${versions}${JSON.stringify(rules)}`),
    settings.access?.scope === "site",
    headersOf(headersByGlob(settings)(VERSION_URL)),
  );
}

export class TooManyRules extends BuildError {}

function checkFits(policy: Policy, frame: FrameRule[], maxRules: number): Policy {
  const rules = rulesOf(policy);
  if (rules.length <= maxRules) return policy;
  const statuses = rules
    .filter(({ name = "" }) => /^Status (?!200|404)/.test(name))
    .map(() => "edge.status in front matter");
  const headers = rules
    .filter(({ name }) => name === "Status 200")
    .slice(1)
    .map(() => "headers");
  const reasons = [...frame.map(({ setting }) => setting), ...statuses, ...headers];
  const costs = [...new Set(reasons)].map(
    (reason) => `${reason} (${reasons.filter((other) => other === reason).length})`,
  );
  throw new TooManyRules({
    message: `the packed layout needs ${countOf(rules.length, "rule")}, and ${maxRules} are allowed. The site itself takes ${rules.length - reasons.length}; the others are for ${costs.join(", ")}`,
    hint: "Drop one of those settings. On a paid plan, raise plugins.ngrok.maxRules or use the rules layout.",
  });
}

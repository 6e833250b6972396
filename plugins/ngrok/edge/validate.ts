import { RE2JS } from "re2js";
import { faultsOf } from "../../support/settings.ts";
import { AUTH_ACTIONS, limits } from "../limits.ts";
import { PHASES, type Phase, type Policy, type Rule, rulesOf, terminates } from "../policy/Policy.ts";
import { type Action, action as actionSchema } from "../settings/actions.ts";
import { compileCel } from "./environment.ts";
import { compileField, mapFields, type Reading } from "./interpolation.ts";

/** A reason that ngrok would refuse a policy, with its `ERR_NGROK_` code where that is documented. */
export interface Refusal {
  code?: number;
  message: string;
}

const ONLY_IN: Record<string, Phase[]> = {
  "compress-response": ["on_http_response"],
  "response-body-find-replace": ["on_http_response"],
  "request-body-find-replace": ["on_http_request"],
  redirect: ["on_http_request"],
  "forward-internal": ["on_tcp_connect", "on_http_request"],
};

/** All that ngrok documents it would refuse a cloud endpoint's policy for, whatever the plan. */
export function refusalsOf(policy: Policy, reading: Reading): Refusal[] {
  const refusals = PHASES.flatMap((phase) =>
    (policy[phase] ?? []).flatMap((rule) => ruleRefusals(rule, phase, reading)),
  );
  const answersAll = (rule: Rule): boolean => !rule.expressions?.length && rule.actions.some(terminates);
  if (!policy.on_http_request?.some(answersAll))
    refusals.push({ code: 2235, message: "the policy does not end in a terminating action" });
  return [...refusals, ...loginRefusals(rulesOf(policy))];
}

export function loginRefusals(rules: Rule[]): Refusal[] {
  const logins = rules
    .flatMap((rule) => rule.actions)
    .map(({ type }) => type)
    .filter((type) => AUTH_ACTIONS.includes(type));
  return logins.length > 1
    ? [{ code: 2239, message: `an endpoint can have one login, not ${logins.join(" and ")}` }]
    : [];
}

export function ruleRefusals({ expressions = [], actions }: Rule, phase: Phase, reading: Reading): Refusal[] {
  const refusals = [
    ...expressions.flatMap((source) =>
      failureOf(undefined, "an expression does not compile", () => compileCel(source)),
    ),
    ...actions.flatMap((action) => actionRefusals(action, phase, reading)),
  ];
  const ending = actions.slice(0, -1).find(terminates);
  return ending
    ? [...refusals, { code: 2207, message: `no action can follow ${ending.type} in its rule` }]
    : refusals;
}

function actionRefusals(action: Action, phase: Phase, reading: Reading): Refusal[] {
  const { type } = action;
  const config: Record<string, unknown> = action.config ?? {};
  if (Object.keys(config.headers ?? {}).length > limits.headersPerAction)
    return [{ code: 2212, message: `${type} has too many headers` }];
  const refusals: Refusal[] = faultsOf(actionSchema.safeParse(action).error?.issues ?? []).map((message) => ({
    message,
  }));
  if (ONLY_IN[type]?.includes(phase) === false)
    refusals.push({ message: `${type} belongs in ${ONLY_IN[type].join(" or ")}` });

  mapFields(config, (field) =>
    refusals.push(
      ...failureOf(2224, `a \${…} in ${type} does not compile`, () => compileField(field, reading)),
    ),
  );
  for (const key of (config.bucket_key as string[] | undefined) ?? []) {
    refusals.push(...failureOf(undefined, "a bucket key does not compile", () => compileCel(key)));
  }
  for (const { from } of [config, ...((config.replacements as (typeof config)[] | undefined) ?? [])]) {
    if (typeof from !== "string" || from.includes("${")) continue;
    refusals.push(
      ...failureOf(undefined, `"from" in ${type} is not an RE2 expression`, () => RE2JS.compile(from)),
    );
  }
  return refusals;
}

function failureOf(code: number | undefined, what: string, attempt: () => unknown): Refusal[] {
  try {
    attempt();
    return [];
  } catch (error) {
    return [{ code, message: `${what}: ${(error as Error).message.split("\n")[0]}` }];
  }
}

import { lazy } from "../../../lib/internal.ts";
import { faultsOf } from "../../../lib/options.ts";
import { type Action, action as actionSchema } from "./actions.ts";
import { mapFields, parseField, type Reading } from "./interpolation.ts";
import { typeOf, UnknownName } from "./language.ts";
import { AUTH_ACTIONS, limits } from "./limits.ts";
import { ACTION_PHASES, PHASES, type Phase, type Policy, type Rule, rulesOf, terminates } from "./Policy.ts";

export const re2 = lazy<typeof import("re2js")>("re2js", import.meta.url);

/** A reason that ngrok would refuse a policy, with its `ERR_NGROK_` code where that is documented. */
export interface Refusal {
  code?: number;
  message: string;
  /** Set where ngrok may take it all the same, as with a name that is not documented. */
  doubtful?: boolean;
}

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
  const checkCondition = (source: string): void => {
    const type = typeOf(source, phase);
    if (type !== "bool" && type !== "dyn") throw new Error(`it gives a ${type}, not true or false`);
  };
  const refusals = [
    ...expressions.flatMap((source) =>
      failureOf(2200, "an expression does not compile", () => checkCondition(source)),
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
  const headers = Object.entries(config.headers ?? {});
  if (headers.length > limits.headersPerAction)
    return [{ code: 2212, message: `${type} has too many headers` }];
  const refusals: Refusal[] = faultsOf(actionSchema.safeParse(action).error?.issues ?? []).map((message) => ({
    message,
  }));
  for (const [name] of headers.filter(([, value]) => Buffer.byteLength(String(value)) > limits.headerBytes))
    refusals.push({
      code: 2209,
      message: `the header ${name} in ${type} is over ${limits.headerBytes} bytes`,
    });
  if (type === "rate-limit" && !config.name)
    refusals.push({ message: "rate-limit has no name, which ngrok documents as required", doubtful: true });
  const phases = ACTION_PHASES.get(type);
  if (phases?.includes(phase) === false)
    refusals.push({ message: `${type} belongs in ${phases.join(" or ")}` });

  const checkField = (field: string): void => {
    for (const part of parseField(field, reading)) if (typeof part !== "string") typeOf(part.cel, phase);
  };
  mapFields(config, (field) =>
    refusals.push(...failureOf(2224, `a \${…} in ${type} does not compile`, () => checkField(field))),
  );
  for (const key of (config.bucket_key as string[] | undefined) ?? []) {
    refusals.push(...failureOf(undefined, "a bucket key does not compile", () => typeOf(key, phase)));
  }
  for (const { from } of [config, ...((config.replacements as (typeof config)[] | undefined) ?? [])]) {
    if (typeof from !== "string" || from.includes("${")) continue;
    refusals.push(
      ...failureOf(undefined, `"from" in ${type} is not an RE2 expression`, () => re2().RE2JS.compile(from)),
    );
  }
  return refusals;
}

function failureOf(code: number | undefined, what: string, attempt: () => unknown): Refusal[] {
  try {
    attempt();
    return [];
  } catch (error) {
    const message = `${what}: ${(error as Error).message.split("\n")[0]}`;
    return [{ code, message, ...(error instanceof UnknownName && { doubtful: true }) }];
  }
}

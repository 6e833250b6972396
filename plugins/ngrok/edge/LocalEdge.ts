import { memo } from "../../../lib/internal.ts";
import type { Action, ActionType } from "../spec/actions.ts";
import { ERROR_HEADER, POLICY_FAILED } from "../spec/errors.ts";
import { mapFields, type Reading, USUAL_READING } from "../spec/interpolation.ts";
import { limits } from "../spec/limits.ts";
import type { Phase, Policy, Rule } from "../spec/Policy.ts";
import { type Exchange, HANDLERS, respond } from "./actions.ts";
import { compileCel, compileField, type Program } from "./environment.ts";
import { NeedsService } from "./macros.ts";
import type { EdgeRequest, EdgeResponse, Visitor } from "./request.ts";
import { type Variables, variablesOf } from "./variables.ts";

export interface EdgeOptions {
  reading?: Reading;
  visitor?: Visitor;
  /** Who an OAuth or OIDC login finds the visitor to be. Without it, logins are skipped. */
  email?: string;
  /** The address that a skipped login leaves for a page to show. */
  sampleEmail?: string;
  /** Makes the logins that need ngrok turn the visitor away, in place of being skipped. */
  signedOut?: boolean;
  /** Answers for the internal endpoint at `url`, if there is one. */
  forward?(url: string, request: EdgeRequest): EdgeResponse | undefined;
  /** Gets what was skipped, logged or failed. */
  log?(line: string): void;
}

const SKIPPED_HEADER = "x-sitebuilder-skipped";
const PLAIN_PATHS = /^req\.url\.path (==|in) [\w/.~',[\]-]+$/;
const FAILURE = { "content-type": "text/plain; charset=utf-8", [ERROR_HEADER]: `ERR_NGROK_${POLICY_FAILED}` };
const ANYONE: Visitor = {};
const SAMPLE_EMAIL = "visitor@example.com";

/** Kept by rule, so that a rebuild parses only the rules that changed. */
const conditions = new WeakMap<Rule, Program[]>();
const joinedRules = new WeakMap<Rule, Rule>();

/** Runs a Traffic Policy as ngrok documents it. It is a model of the service, not the service. */
export class LocalEdge {
  readonly #policy: Policy;
  readonly #options: EdgeOptions;
  readonly #reading: Reading;
  readonly #fields = new Map<string, Program>();
  readonly #buckets = new Map<string, number[]>();

  constructor(policy: Policy, options: EdgeOptions = {}) {
    this.#policy = policy;
    this.#options = options;
    this.#reading = options.reading ?? USUAL_READING;
  }

  handle(request: EdgeRequest): EdgeResponse {
    const { visitor = {}, forward, log = () => {} } = this.#options;
    const skipped = new Set<string>();
    const exchange: Exchange = {
      request: { ...request, headers: { ...request.headers } },
      ip: visitor.ip ?? "127.0.0.1",
      vars: {},
      results: {},
      buckets: this.#buckets,
      evaluate: (cel) => compileCel(cel)(this.#variables(exchange)),
      forward: (url) => forward?.(url, exchange.request),
      skip(type, reason) {
        skipped.add(type);
        log(`Skipped ${type}: ${reason}.`);
      },
      log,
    };

    let response: EdgeResponse;
    try {
      const run = (phase: Phase): EdgeResponse | undefined => this.#runPhase(phase, exchange, skipped);
      exchange.response = run("on_tcp_connect") ?? run("on_http_request") ?? respond(404);
      response = run("on_http_response") ?? exchange.response;
    } catch (error) {
      const message = `An expression failed for ${request.target.split("?")[0]}: ${(error as Error).message.split("\n")[0]}`;
      log(message);
      response = respond(500, FAILURE, `${message}\n`);
    }
    const long = Object.keys(response.headers).find(
      (name) =>
        name === "location" &&
        response.headers[name]?.some((value) => Buffer.byteLength(value) > limits.headerBytes),
    );
    if (long) response = respond(500, FAILURE, `The header ${long} is over ${limits.headerBytes} bytes.\n`);
    if (skipped.size) response.headers[SKIPPED_HEADER] = [[...skipped].join(", ")];
    return response;
  }

  #runPhase(phase: Phase, exchange: Exchange, skipped: Set<string>): EdgeResponse | undefined {
    exchange.vars = {};
    let variables = this.#variables(exchange);
    for (const rule of this.#policy[phase] ?? []) {
      // A rule that judges a skipped action's result, such as an allow-list, has nothing to go on.
      if (skipped.size && readsResultOf(skipped, rule)) continue;
      if (!holds(this.#reading.joinsAsText ? joined(rule) : rule, variables, exchange)) continue;
      for (const action of rule.actions) {
        const response = this.#runAction(action, exchange, variables);
        if (response) return response;
        // `vars` is changed in place.
        if (action.type !== "set-vars") variables = this.#variables(exchange);
      }
    }
    return undefined;
  }

  #runAction(
    { type, config = {} }: Action,
    exchange: Exchange,
    variables: Variables,
  ): EdgeResponse | undefined {
    const { email, signedOut, sampleEmail = SAMPLE_EMAIL } = this.#options;
    if (signedOut && type === "jwt-validation") return respond(401);
    if (type === "oauth" || type === "openid-connect") {
      if (signedOut) return respond(302, { location: "/ngrok/login" });
      exchange.results[resultName(type)] = { identity: { email: email ?? sampleEmail, name: "Visitor" } };
      if (email) return undefined;
    }
    try {
      const handler = Object.hasOwn(HANDLERS, type) ? HANDLERS[type as ActionType] : undefined;
      if (!handler) throw new NeedsService("it runs only on ngrok");
      const filledIn = mapFields(config, (field) => this.#field(field)(variables));
      return handler(filledIn as never, exchange) as EdgeResponse | undefined;
    } catch (error) {
      if (!(error instanceof NeedsService)) throw error;
      exchange.skip(type, error.message);
      return undefined;
    }
  }

  #field(field: string): Program {
    const program = this.#fields.get(field) ?? compileField(field, this.#reading);
    this.#fields.set(field, program);
    return program;
  }

  #variables({ request, response, vars, results }: Exchange): Variables {
    const variables = variablesOf(
      request,
      response,
      this.#options.visitor ?? ANYONE,
      this.#reading.decodesPath,
    );
    return Object.assign(variables, { vars, actions__ngrok: results });
  }
}

function resultName(type: string): string {
  return type === "openid-connect" ? "oidc" : type.replaceAll("-", "_");
}

function readsResultOf(types: Set<string>, { expressions = [] }: Rule): boolean {
  return [...types].some((type) =>
    expressions.some((cel) => cel.includes(`actions.ngrok.${resultName(type)}`)),
  );
}

function joined(rule: Rule): Rule {
  const { expressions = [] } = rule;
  if (expressions.length < 2) return rule;
  return memo(joinedRules, rule, () => ({ ...rule, expressions: [expressions.join(" && ")] }));
}

function holds(rule: Rule, variables: Variables, exchange: Exchange): boolean {
  const programs = conditions.get(rule) ?? [];
  conditions.set(rule, programs);
  try {
    return (rule.expressions ?? []).every((source, index) => {
      programs[index] ??= compileCondition(source);
      return programs[index](variables) === true;
    });
  } catch (error) {
    if (!(error instanceof NeedsService)) throw error;
    exchange.skip("rule", error.message);
    return false;
  }
}

/** Most rules are for other paths, which their text shows. Those are not parsed until one of theirs is asked for. */
function compileCondition(source: string): Program {
  if (!PLAIN_PATHS.test(source)) return compileCel(source);
  let program: Program | undefined;
  return (variables) => {
    if (!source.includes(variables.req__url__path as string)) return false;
    program ??= compileCel(source);
    return program(variables);
  };
}

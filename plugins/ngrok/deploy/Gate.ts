import { Audience, lazy } from "../../../lib/internal.ts";
import type { AccessRecord } from "../answers/AccessRecord.ts";
import { LocalEdge } from "../edge/LocalEdge.ts";
import { ALLOW_LIST } from "../policy/login.ts";
import { readAccessRecord, readRouteList } from "../policy/text.ts";
import type { Action } from "../spec/actions.ts";
import { AUTH_ACTIONS } from "../spec/limits.ts";
import type { Rule } from "../spec/Policy.ts";
import type { AccessSummary } from "./AccessSummary.ts";
import { recordFromCel } from "./olderPolicies.ts";

const yaml = lazy<typeof import("yaml")>("yaml", import.meta.url);

const IDENTITY = /actions\.ngrok\.((oauth|oidc)\.identity|basic_auth\.credentials\.username)/;
const ABOUT_ACCESS = new RegExp(
  `type: "(${AUTH_ACTIONS.join("|")})"|name: "Restrictions"|${IDENTITY.source}`,
);
/** Where rules are scarce, the packed layout's own rules test the allow-list. */
const OUR_RULES = new RegExp(`^(${ALLOW_LIST}|Status \\d+|Redirects)$`);

const isLogin = ({ type, config }: Action): boolean =>
  AUTH_ACTIONS.includes(type) && (config as { enforce?: boolean } | undefined)?.enforce !== false;

/**
 * Whom a policy turns away. Which paths meet the login is found by running its rule, which suits a foreign policy too.
 * The rest is in the policy's record.
 */
export class Gate {
  readonly login: Action | undefined;
  readonly record: AccessRecord;
  /** Whether the author's own rules test who has signed in. */
  readonly #hasOwnChecks: boolean;
  readonly #hasAllowList: boolean;
  readonly #audiences: Map<string, Audience>;
  readonly #edge: LocalEdge;
  readonly #origin: string;

  /** With no record, a summary says a part of it. With neither, the policy is an earlier release's. */
  constructor(rules: Rule[], origin: string, record?: AccessRecord, summary?: AccessSummary) {
    const rule = rules.find(({ actions }) => actions?.some(isLogin));
    const checks = rules.filter(({ expressions }) => IDENTITY.test(String(expressions)));
    const lists = checks.filter(({ name = "" }) => OUR_RULES.test(name));
    this.login = rule?.actions.find(isLogin);
    this.record =
      record ??
      (summary
        ? { isFenced: summary.isFenced, allowed: [], public: [], urls: {} }
        : recordFromCel(rules, lists));
    this.#hasOwnChecks = checks.length > lists.length;
    this.#hasAllowList = this.record.allowed.length > 0 || Boolean(!record && summary?.hasAllowList);
    this.#audiences = new Map(
      Object.entries(this.record.urls).flatMap(([key, hrefs]) =>
        hrefs.map((href) => [href, Audience.fromKey(key)] as const),
      ),
    );
    this.#edge = new LocalEdge({ on_http_request: rule ? [{ ...rule, actions: [{ type: "deny" }] }] : [] });
    this.#origin = origin;
  }

  /** The gate of a policy as ngrok stores it. */
  static of(text: string, origin: string, summary?: AccessSummary): Gate {
    const parse = (part: string): object => yaml().parse(part, { logLevel: "error" }) ?? {};
    // In our own text each rule starts a line and each body is one line, so a large site need not be parsed whole.
    const rules = readRouteList(text)
      ? text
          .replace(/^ +body: ".*"$/gm, "")
          .split(/^(?=\S)/m)
          .filter((part) => part.startsWith("- ") && ABOUT_ACCESS.test(part))
          .flatMap(parse)
      : Object.values(parse(text)).flat();
    return new Gate(rules.filter(Boolean) as Rule[], origin, readAccessRecord(text), summary);
  }

  /** Whether a request for this percent-encoded path meets the login. */
  covers(target: string): boolean {
    if (!this.login) return false;
    return this.#edge.handle({ method: "GET", origin: this.#origin, target, headers: {} }).status !== 404;
  }

  /** Who gets past the login, at a path that it covers. */
  audienceAt(target: string): Audience {
    return this.#audiences.get(target) ?? Audience.PRIVATE;
  }

  /** Every audience that is behind the login. */
  get audiences(): Audience[] {
    return [Audience.PRIVATE, ...Object.keys(this.record.urls).map(Audience.fromKey)];
  }

  /** Whether the site is closed by default, so that even an unknown URL meets the login. */
  get coversAll(): boolean {
    return this.covers("/sitebuilder-check");
  }

  /** 2 for a password, a token or an allow-list, 1 if only the author's own rules test who signed in, and 0 if anyone with an account gets in. */
  get strictness(): number {
    const isByAccount = this.login?.type === "oauth" || this.login?.type === "openid-connect";
    return !isByAccount || this.#hasAllowList ? 2 : Number(this.#hasOwnChecks);
  }
}

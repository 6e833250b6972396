import { lazy } from "../../../lib/index.ts";
import { LocalEdge } from "../edge/LocalEdge.ts";
import { ALLOW_LIST } from "../policy/login.ts";
import { readRouteList } from "../policy/text.ts";
import type { Action } from "../spec/actions.ts";
import { AUTH_ACTIONS } from "../spec/limits.ts";
import type { Rule } from "../spec/Policy.ts";

const yaml = lazy<typeof import("yaml")>("yaml", import.meta.url);

const IDENTITY = /actions\.ngrok\.(oauth|oidc)\.identity/;
const ABOUT_ACCESS = new RegExp(
  `type: "(${AUTH_ACTIONS.join("|")})"|name: "Restrictions"|${IDENTITY.source}`,
);
/** Where rules are scarce, the packed layout's own rules test the allow-list. */
const OUR_RULES = new RegExp(`^(${ALLOW_LIST}|Status \\d+|Redirects)$`);

const isLogin = ({ type, config }: Action): boolean =>
  AUTH_ACTIONS.includes(type) && (config as { enforce?: boolean } | undefined)?.enforce !== false;

/** Whom a policy turns away. It is read from the rules themselves, so it suits any release's policy, and a foreign one. */
export class Gate {
  readonly login: Action | undefined;
  /** Whether only some IP addresses or countries get in. */
  readonly isFenced: boolean;
  /** The rules that test who has signed in. */
  readonly #checks: Rule[];
  readonly #edge: LocalEdge;
  readonly #origin: string;

  constructor(rules: Rule[], origin: string) {
    const rule = rules.find(({ actions }) => actions?.some(isLogin));
    this.login = rule?.actions.find(isLogin);
    this.isFenced = rules.some(
      ({ name, expressions }) => name === "Restrictions" && /(^|\|\| )!/.test(String(expressions)),
    );
    this.#checks = rules.filter(({ expressions }) => IDENTITY.test(String(expressions)));
    this.#edge = new LocalEdge({ on_http_request: rule ? [{ ...rule, actions: [{ type: "deny" }] }] : [] });
    this.#origin = origin;
  }

  /** The gate of a policy as ngrok stores it. */
  static of(text: string, origin: string): Gate {
    const parse = (part: string): object => yaml().parse(part, { logLevel: "error" }) ?? {};
    // In our own text each rule starts a line and each body is one line, so a large site need not be parsed whole.
    const rules = readRouteList(text)
      ? text
          .replace(/^ +body: ".*"$/gm, "")
          .split(/^(?=\S)/m)
          .filter((part) => part.startsWith("- ") && ABOUT_ACCESS.test(part))
          .flatMap(parse)
      : Object.values(parse(text)).flat();
    return new Gate(rules.filter(Boolean) as Rule[], origin);
  }

  /** Whether a request for this percent-encoded path meets the login. */
  covers(target: string): boolean {
    if (!this.login) return false;
    return this.#edge.handle({ method: "GET", origin: this.#origin, target, headers: {} }).status !== 404;
  }

  get coversAll(): boolean {
    return this.covers("/") && this.covers("/sitebuilder-check");
  }

  /** 2 for a password, a token or an allow-list, 1 if only the author's own rules test who signed in, and 0 if anyone with an account gets in. */
  get strictness(): number {
    if (this.login?.type !== "oauth" && this.login?.type !== "openid-connect") return 2;
    return this.#checks.some(({ name = "" }) => OUR_RULES.test(name)) ? 2 : Number(this.#checks.length > 0);
  }

  /** The addresses and domains on the allow-list, a domain as `@example.com`. */
  get allowed(): string[] {
    const lists = this.#checks.filter(({ name = "" }) => OUR_RULES.test(name));
    const texts = String(lists.map(({ expressions }) => expressions)).match(/'[^']*'/g) ?? [];
    return [...new Set(texts.map((text) => text.slice(1, -1)))].filter((text) => /^(?!\/).*@/.test(text));
  }
}

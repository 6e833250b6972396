import { Audience, lazy } from "../../../lib/internal.ts";
import { LocalEdge } from "../edge/LocalEdge.ts";
import { ALLOW_LIST } from "../policy/login.ts";
import { readRouteList } from "../policy/text.ts";
import type { Action } from "../spec/actions.ts";
import { celString } from "../spec/cel.ts";
import { AUTH_ACTIONS } from "../spec/limits.ts";
import type { Rule } from "../spec/Policy.ts";

const yaml = lazy<typeof import("yaml")>("yaml", import.meta.url);

const IDENTITY = /actions\.ngrok\.((oauth|oidc)\.identity|basic_auth\.credentials\.username)/;
/** In the allow-list of a site with groups: some paths, and the groups that may read them. */
const ARM = /req\.url\.path (?:in \[|== )((?:'[^']*',?)+)\]? \? ' ([^']*) '/g;
/** There too: a group, and the test for its members. */
const MEMBERS = /who\.contains\(' ([^']*) '\) && \((.*?)\)(?=, who\.|\]\.exists\(admitted)/g;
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
  /** The expressions of our own allow-list. */
  readonly #list: string;
  /** By path, as a CEL string. */
  readonly #audiences = new Map<string, Audience>();
  /** The test for each group's members. */
  readonly #members = new Map<string, string>();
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
    const lists = this.#checks.filter(({ name = "" }) => OUR_RULES.test(name));
    this.#list = lists.flatMap(({ expressions = [] }) => expressions).join("\n");
    for (const [, paths = "", names = ""] of this.#list.matchAll(ARM))
      for (const path of paths.match(/'[^']*'/g) ?? [])
        this.#audiences.set(path, Audience.of(names.split(" ")));
    for (const [, name = "", test = ""] of this.#list.matchAll(MEMBERS)) this.#members.set(name, test);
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

  /** Who gets past the login, at a path that it covers. */
  audienceAt(target: string): Audience {
    return this.#audiences.get(celString(target)) ?? Audience.PRIVATE;
  }

  /** The groups that some path is for. */
  get groups(): string[] {
    return [...this.#members.keys()].filter((name) => name !== Audience.ALLOWED).sort();
  }

  get coversAll(): boolean {
    return this.covers("/") && this.covers("/sitebuilder-check");
  }

  /** 2 for a password, a token or an allow-list, 1 if only the author's own rules test who signed in, and 0 if anyone with an account gets in. */
  get strictness(): number {
    if (this.login?.type !== "oauth" && this.login?.type !== "openid-connect") return 2;
    if (this.allowed.length) return 2;
    return Number(this.#checks.some(({ name = "" }) => !OUR_RULES.test(name)));
  }

  /** The addresses and domains on the allow-list, a domain as `@example.com`. */
  get allowed(): string[] {
    const texts = (this.#members.get(Audience.ALLOWED) ?? this.#list).match(/'[^']*'/g) ?? [];
    return [...new Set(texts.map((text) => text.slice(1, -1)))].filter((text) => /^(?!\/).*@/.test(text));
  }
}

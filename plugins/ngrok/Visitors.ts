import { refuse } from "../../lib/internal.ts";
import type { BucketObject } from "./answers/heavyFiles.ts";
import { LocalEdge } from "./edge/LocalEdge.ts";
import type { EdgeRequest, EdgeResponse } from "./edge/request.ts";
import { type Access, userOf, usersOf } from "./settings/access.ts";
import { everyoneOf, membersOf, namesOf } from "./settings/members.ts";
import { DEV_BUCKET, type Settings } from "./settings/options.ts";
import type { Policy } from "./spec/Policy.ts";

/** Stands for a visitor who has not signed in. */
export const SIGNED_OUT = "nobody";
/** Under `dev`, with nobody chosen, the visitor is in every group. */
const IN_EVERY_GROUP = "everyone@dev.invalid";

export function settingsForDev(settings: Settings): Settings {
  const { access } = settings;
  if (!access || access.basicAuth || !Object.keys(access.groups).length) return settings;
  const copy = structuredClone(access);
  for (const name of everyoneOf(copy).names) membersOf(copy, name)?.emails.push(IN_EVERY_GROUP);
  return { ...settings, access: copy };
}

/** Throws unless `who` is the kind of account that the login tells. */
export function checkAccount(access: Access | undefined, who: string): void {
  if (who === SIGNED_OUT) return;
  if (!access || access.jwt)
    refuse("this site has no login that tells people apart", "Set plugins.ngrok.access, or pass --oauth.");
  const users = access.basicAuth?.credentials.map(userOf);
  if (users && !users.includes(who) && !users.includes(undefined))
    refuse(`there is no user "${who}"`, `Choose from: ${users.join(", ")}.`);
  if (!users && !/.@./.test(who))
    refuse(`"${who}" is not an email address`, `Write one such as ann@example.com, or ${SIGNED_OUT}.`);
}

/** A policy as the local edge serves it to one visitor or another. */
export class Visitors {
  readonly #policy: Policy;
  readonly #objects: BucketObject[];
  readonly #settings: Settings;
  readonly #log: (line: string) => void;
  readonly #edges = new Map<string | undefined, LocalEdge>();

  constructor(policy: Policy, objects: BucketObject[], settings: Settings, log: (line: string) => void) {
    this.#objects = objects;
    this.#policy = policy;
    this.#settings = settings;
    this.#log = log;
  }

  /** People to browse as: one for each entry in the settings, and a stranger. None if the login tells nobody apart. */
  get samples(): string[] {
    const { access } = this.#settings;
    if (!access || access.jwt) return [];
    const listed = everyoneOf(access).names.flatMap((name) => {
      const { emails = [], domains = [] } = membersOf(access, name) ?? {};
      return [...emails.slice(0, 5), ...domains.map((domain) => `someone@${domain.replace("@", "")}`)];
    });
    const accounts = usersOf(access) ?? [...listed, "stranger@dev.invalid"];
    return [...new Set(accounts)];
  }

  get asksForPassword(): boolean {
    return Boolean(this.#settings.access?.basicAuth);
  }

  /** The names of the audiences that someone is in. A user who has no password is in none. */
  groupsOf(account: string): string[] {
    const { access } = this.#settings;
    return !access || (access.basicAuth && !this.samples.includes(account)) ? [] : namesOf(access, account);
  }

  /** What the bucket would serve at a path, once deployed. */
  objectAt(path: string): BucketObject | undefined {
    return path.startsWith(`${DEV_BUCKET}/`)
      ? this.#objects.find(({ name }) => path.endsWith(`/${name}`))
      : undefined;
  }

  /** With no `who`, a password is asked for, and any other login is skipped. */
  handle(request: EdgeRequest, who?: string): EdgeResponse {
    const { access, sampleGeo } = this.#settings;
    const edge =
      this.#edges.get(who) ??
      new LocalEdge(this.#policy, {
        visitor: { geo: sampleGeo },
        log: this.#log,
        email: who,
        signedOut: who === SIGNED_OUT,
        sampleEmail: Object.keys(access?.groups ?? {}).length ? IN_EVERY_GROUP : undefined,
      });
    this.#edges.set(who, edge);
    if (!who || !access?.basicAuth || /^bearer /i.test(String(request.headers.authorization)))
      return edge.handle(request);

    const { authorization: _, ...headers } = request.headers;
    const credential = access.basicAuth.credentials.find((text) => userOf(text) === who);
    if (credential) headers.authorization = [`Basic ${Buffer.from(credential).toString("base64")}`];
    return edge.handle({ ...request, headers });
  }
}

import {
  Audience,
  BuildError,
  countOf,
  encodePath,
  isHtmlUrl,
  type Problem,
  type SiteBuilder,
  UNDECIDED,
} from "../../../lib/internal.ts";
import type { Routes } from "../answers/Route.ts";
import { type Served, servedBy } from "../answers/served.ts";
import { frameRules } from "../policy/frame.ts";
import { readAccessRecord, readPrivateSources, readRouteList } from "../policy/text.ts";
import type { Settings } from "../settings/options.ts";
import { type AccessSummary, mayHaveOpened, summarize } from "./AccessSummary.ts";
import { Consent } from "./consent.ts";
import { Gate } from "./Gate.ts";
import type { Mark } from "./ownership.ts";
import { mayNamePeople, turnoverOf } from "./people.ts";

/** How a deploy changes who may see the site. */
export interface AccessChange {
  /** For the plan: who may see the site after the deploy, and before it if that differs. */
  lines: string[];
  /** The encoded URLs that are private on the live site, or hold what is. */
  closed: string[];
  /** What needs consent. */
  stops: Problem[];
  warnings: Problem[];
}

/** Something that the live site serves too, with its readers there and in the new one. */
interface Move {
  served: Served;
  before: Audience;
  after: Audience;
}

const MOST_NAMED = 10;
const CONSENT = "If that is meant, deploy once with --widen-access.";

/** Compares who may see the live site with who may see the new one. */
export class Guard {
  readonly #builder: SiteBuilder;
  readonly #settings: Settings;
  readonly #origin: string;
  readonly #gate: Gate;
  readonly #served: Served[];
  /** Those that a visitor with no login gets. */
  readonly #open: Set<Served>;
  readonly #readers: Map<Served, Audience>;
  readonly #redirects: Set<string>;

  constructor(builder: SiteBuilder, settings: Settings, site: Routes, origin: string) {
    this.#builder = builder;
    this.#settings = settings;
    this.#origin = origin;
    this.#gate = new Gate(
      frameRules(site, settings).map(({ rule }) => rule),
      origin,
      site.record ?? { isFenced: false, allowed: [], public: [], urls: {} },
    );
    this.#served = servedBy(builder, settings);
    this.#open = new Set(this.#served.filter((served) => !served.private && !this.#gate.covers(served.href)));
    this.#readers = new Map(
      this.#served.map((served) => [served, this.#open.has(served) ? Audience.PUBLIC : served.audience]),
    );
    this.#redirects = new Set(site.routes.flatMap(({ url, redirect }) => (redirect ? encodePath(url) : [])));
  }

  /** For the new endpoint's metadata. Undefined for a site that keeps nobody out. */
  get summary(): AccessSummary | undefined {
    const { record } = this.#gate;
    return this.#settings.access || record.isFenced ? summarize(this.#readers, record) : undefined;
  }

  /** `policies` are the live endpoint's, and then its shards'. There are none before the first deploy. */
  compare(policies: string[], mark?: Mark): AccessChange {
    const now = describe(this.#gate, pagesAmong([...this.#open]), pagesAmong(this.#served));
    const change: AccessChange = { lines: [`Access: ${now}`], closed: [], stops: [], warnings: [] };
    const [front] = policies;
    const undecided = this.#builder.warnings.find(({ kind }) => kind === UNDECIDED);
    if (front === undefined && undecided && !this.#gate.login)
      throw new BuildError({ ...undecided, hint: `Nothing was deployed. ${undecided.hint}` });
    if (front === undefined) {
      const { lists = {} } = this.#gate.record;
      // On a first deploy everyone joins. Users of passwords are left out, so that their names stay out of the log.
      const users = lists[Audience.ALLOWED]?.filter((entry) => !/@|^token /.test(entry)) ?? [];
      change.lines.push(...turnoverOf({ [Audience.ALLOWED]: users }, lists).lines);
      return change;
    }

    const summary = mark?.access?.format === 1 ? mark.access : undefined;
    const live = Gate.of(front, this.#origin, summary);
    const listed = policies.flatMap((text) => readRouteList(text) ?? []).map(([href]) => href);
    const closed = new Set(listed.filter((href) => live.covers(href)));
    const pages = listed.filter((href) => isPage(href) && !this.#redirects.has(href));
    const before = describe(live, pages.filter((href) => !closed.has(href)).length, pages.length);
    if (before !== now && (live.login || this.#gate.login))
      change.lines.unshift(`Access ${this.#isPreview ? "to the live site" : "until now"}: ${before}`);
    this.#comparePeople(live, summary, change);

    const wasOpen = new Set(listed.filter((href) => !closed.has(href)));
    const movedFrom = this.#finderOfMoves(front, live, closed);
    const isClosedByDefault = live.coversAll && this.#gate.coversAll;
    const readersBefore = (served: Served): Audience | undefined => {
      if (wasOpen.has(served.href)) return Audience.PUBLIC;
      if (closed.has(served.href)) return live.audienceAt(served.href);
      // A path that the login covered counts as private even with no route, since the list of routes may be lost.
      // A site that is closed by default covers every new path too, which says nothing.
      const wasCovered = this.#open.has(served) && !isClosedByDefault && live.covers(served.href);
      return movedFrom(served) ?? (wasCovered ? Audience.PRIVATE : undefined);
    };
    const moves = this.#served.flatMap((served): Move[] => {
      const before = readersBefore(served);
      return before ? [{ served, before, after: this.#readers.get(served) as Audience }] : [];
    });
    const widened = moves.filter(({ before, after }) => !after.isWithin(before));
    const unchanged = moves.flatMap(({ served, before, after }) => (before === after ? served : []));
    const consent = new Consent(this.#builder, unchanged, live.record.public, !this.#isPreview);
    change.closed = [...closed, ...widened.map(({ served }) => served.href)];
    this.#judge(live, widened, consent, change);

    // Every policy of ours ends in its list of routes, and one with a summary has a record too.
    const hasLostComments = mark && (!readRouteList(front) || (summary && !readAccessRecord(front)));
    if (
      hasLostComments &&
      live.login &&
      !change.stops.length &&
      mayHaveOpened(this.#readers, summary, live.audiences)
    )
      (this.#settings.guardAccess ? change.stops : change.warnings).push({
        message:
          "this deploy may show a private page to more people. That can't be ruled out, since ngrok returned the live policy without its comments",
        hint: "Look at what sitebuilder access says. If it is right, deploy once with --widen-access.",
      });
    return change;
  }

  get #isPreview(): boolean {
    return this.#builder.flags.previewOf !== undefined;
  }

  #comparePeople(live: Gate, summary: AccessSummary | undefined, { lines, stops }: AccessChange): void {
    const { lists } = live.record;
    const unknown = "The lists of people have changed. The live policy no longer says who was on them.";
    const { lines: news, gains } = lists
      ? turnoverOf(lists, this.#gate.record.lists ?? {})
      : summary?.lists === this.summary?.lists
        ? { lines: [], gains: 0 }
        : { lines: [unknown], gains: 1 };
    lines.push(...news);
    if (gains && live.login && this.#isPreview)
      stops.push({
        message: "this preview would let in someone whom the live site's lists do not",
        hint: `If the branch is behind, update it. A change to the lists takes effect once it is merged. ${CONSENT}`,
      });
  }

  /** Returns a function that gives the readers that a file had at another URL. It goes by the file's source, its content, or its name. */
  #finderOfMoves(front: string, live: Gate, closed: Set<string>): (served: Served) => Audience | undefined {
    const sources = readPrivateSources(front);
    const byFile = new Map(sources.map(({ file, readers }) => [file, readers]));
    const byContent = new Map(sources.map(({ content, readers }) => [content, readers]));
    const gone = new Set(closed);
    for (const served of this.#served.filter(({ href }) => closed.has(href))) {
      gone.delete(served.href);
      if (!this.#open.has(served)) byContent.delete(served.source?.().content);
    }
    const byName = new Map([...gone].map((href) => [lastSegmentOf(href), live.audienceAt(href)]));
    return ({ href, source }) => {
      const { file = "", content = "" } = (sources.length && source?.()) || {};
      const readers = byFile.get(file) ?? byContent.get(content);
      return readers ? Audience.fromKey(readers) : byName.get(lastSegmentOf(href));
    };
  }

  #judge(live: Gate, widened: Move[], consent: Consent, { stops, warnings }: AccessChange): void {
    const { access, guardAccess } = this.#settings;
    const lesser = guardAccess ? stops : warnings;
    const advice = guardAccess ? CONSENT : "With plugins.ngrok.guardAccess, a deploy stops here.";
    if (live.record.isFenced && !this.#gate.record.isFenced)
      lesser.push({
        message: "the live site admits only some IP addresses or countries, and this deploy admits all",
        hint: `Put ips.allow or countries.allow back. ${advice}`,
      });
    if (live.login && this.#gate.login && this.#gate.strictness < live.strictness)
      stops.push({
        message: "the live site admits only some people, and this deploy would admit anyone with an account",
        hint: `List who may come in, with --allow or access's allow. ${CONSENT}`,
      });
    if (live.coversAll && !this.#gate.coversAll) {
      stops.push({
        message: `the whole live site is behind a login, and this deploy would make ${this.#gate.login ? "part of it" : "it"} public`,
        hint: `Look for a missing --oauth, SITEBUILDER_PASSWORD or access setting. ${CONSENT}`,
      });
      return;
    }

    const shared = widened.filter(
      ({ served, before, after }) => !after.isPublic && !consent.toShare(served, before),
    );
    const nameOf = ({ names }: Audience): string =>
      names.join(", ").replace(Audience.ALLOWED, "all whom the login admits");
    const [first] = shared;
    if (first)
      lesser.push({
        message: `this deploy shows ${countOf(shared.length, "URL")} to more people: ${shortList(urlsOf(shared))}. ${first.served.url} was for ${nameOf(first.before)}, and would be for ${nameOf(first.after)}`,
        hint: `Put the group back, in private or in access.paths. ${advice}`,
      });

    const names = urlsOf(
      widened.filter(
        ({ served: { output }, before, after }) =>
          after.isPublic && !(output && consent.toPublish(output, before)),
      ),
    );
    if (!names.length) return;
    const losesLogin = !access && !this.#gate.login;
    (losesLogin ? stops : lesser).push({
      message: `this deploy ${losesLogin ? "removes the login, and " : ""}makes ${countOf(names.length, "private URL")} public: ${shortList(names)}`,
      hint: `To keep them private, put ${losesLogin ? "the login" : "private: true"} back. To publish them, write private: false in each page or in its _defaults.yaml. ${losesLogin || guardAccess ? "Or deploy once with --widen-access." : advice}`,
    });
  }
}

/** Stops the deploy unless nothing opens, or the person who runs it agrees. */
export async function requireConsent(
  { stops }: AccessChange,
  { flags, reporter }: SiteBuilder,
): Promise<void> {
  if (!stops.length) return;
  const findings = stops.map(({ message }) => message).join(", and ");
  if (flags.widenAccess) return reporter.info?.(`Allowed by --widen-access: ${findings}.`);
  if (flags.dryRun || !(await reporter.confirm?.(`Careful: ${findings}.\nDeploy anyway?`)))
    throw new BuildError(stops.map((stop) => ({ ...stop, hint: `Nothing was deployed. ${stop.hint}` })));
}

const isPage = (href: string): boolean => isHtmlUrl(href) && !href.endsWith("/404.html");
const pagesAmong = (served: Served[]): number =>
  served.filter(({ href, output }) => output && isPage(href)).length;
/** `pay` for `/hr/pay/`, `/hr/pay.html` and `/hr/pay/index.html`. */
const lastSegmentOf = (href: string): string => href.replace(/(\/index)?\.html$|\/$/, "").replace(/.*\//, "");

/** Pages first. */
const urlsOf = (moves: Move[]): string[] =>
  moves
    .map(({ served }) => served)
    .sort((a, b) => Number(isPage(b.href)) - Number(isPage(a.href)))
    .map(({ url }) => url);

function shortList(names: string[]): string {
  const more = names.length - MOST_NAMED;
  return names.slice(0, MOST_NAMED).join(", ") + (more > 0 ? `, and ${more} more` : "");
}

function allowedBy({ record: { allowed } }: Gate): string[] {
  const named = allowed.filter((entry) => entry.startsWith("@") || mayNamePeople());
  const more = allowed.length - named.length;
  return [...named.map((entry) => entry.replace(/^@/, "")).sort(), ...(more ? [`${more} by address`] : [])];
}

function describe(gate: Gate, open: number, total: number): string {
  const counts = `${countOf(open, "page")} public, ${total - open} private`;
  if (!gate.login) return `no login; ${counts}`;
  const { provider, credentials } = gate.login.config as { provider?: string; credentials?: string[] };
  const who = [
    "anyone with an account",
    "those whom your own rules admit",
    shortList(allowedBy(gate)) || "those on its list",
  ][gate.strictness];
  const login = credentials
    ? `a password, for ${countOf(credentials.length, "user")}`
    : gate.login.type === "jwt-validation"
      ? "a JWT"
      : `${provider ?? "OpenID Connect"} login, for ${who}`;
  const groups = [...new Set(gate.audiences.flatMap(({ groups }) => groups))].sort();
  const scope = `, on the whole site${gate.record.public.length ? ` but for ${shortList(gate.record.public)}` : ""}`;
  return `${login}${gate.coversAll ? scope : ""}${groups.length ? `; groups ${shortList(groups)}` : ""}; ${counts}`;
}

import type { Route } from "../answers/Route.ts";
import type { Plan } from "../policy/compile.ts";
import { userOf } from "../settings/access.ts";
import { mayRead, namesOf } from "../settings/members.ts";
import type { Settings } from "../settings/options.ts";
import { isLoopback, type Target } from "../settings/target.ts";
import { rulesOf } from "../spec/Policy.ts";
import { sampleOf } from "./sample.ts";
import { type Verdict, Verifier } from "./verify.ts";

/** Checks the live site against a plan. Routes for which `isFresh` holds go first. */
export async function checkLiveSite(
  { probe, site, revalidates }: Plan,
  settings: Settings,
  target: Target,
  isFresh: (route: Route) => boolean,
): Promise<Verdict> {
  if (!settings.verify) return { kind: "unknown", reason: "verify is off" };
  if (target.binding !== "public") return { kind: "unknown", reason: `its binding is ${target.binding}` };
  const users = usersOf(settings, target);
  // A password is needed only where it hides the whole site, which could not be checked otherwise.
  const authorizationFor = ({ audience }: Route): string | undefined =>
    settings.access?.scope === "site"
      ? users.find(({ names }) => mayRead(names, audience))?.authorization
      : undefined;
  const prefixes = Object.keys(settings.proxy);
  const isOurs = ({ url }: Route): boolean => !prefixes.some((prefix) => url.startsWith(prefix));
  const own = rulesOf(settings.rules).flatMap(({ actions }) => actions);
  const guarded = site.routes.filter(
    (route) =>
      !route.audience.isPublic && !route.redirect && route.paths.includes(route.url) && isOurs(route),
  );
  const outsiders = guarded.flatMap((route) =>
    users.flatMap(({ names, authorization }) =>
      mayRead(names, route.audience) ? [] : { route, authorization },
    ),
  );
  return new Verifier({
    origin: target.url,
    probe,
    revalidates,
    authorizationFor,
    sample: sampleOf(
      site,
      (route) => isOurs(route) && (route.audience.isPublic || !!authorizationFor(route)),
      isFresh,
      settings.verify.routes,
    ),
    refusals: [...guarded.slice(0, 1).map((route) => ({ route })), ...outsiders.slice(0, 1)].map((visit) => ({
      ...visit,
      expects: "refusal",
    })),
    seconds: settings.verify.seconds,
    pooled: target.pool !== undefined,
    ownActions: (route) => [...own, ...route.actions].map(({ type }) => type),
  }).run();
}

/** The users whose passwords the settings hold, each with their groups. None where a password would travel in the clear. */
function usersOf({ access }: Settings, { url }: Target): { names: string[]; authorization: string }[] {
  const { protocol, hostname } = new URL(url);
  if (!access?.basicAuth || (protocol !== "https:" && !isLoopback(hostname))) return [];
  return access.basicAuth.credentials
    .filter((credential) => !credential.includes("secrets.get("))
    .map((credential) => ({
      names: namesOf(access, userOf(credential) ?? ""),
      authorization: `Basic ${Buffer.from(credential).toString("base64")}`,
    }));
}

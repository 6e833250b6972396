import type { Route } from "../answers/Route.ts";
import type { Plan } from "../policy/compile.ts";
import { mayRead } from "../settings/members.ts";
import type { Settings } from "../settings/options.ts";
import type { Target } from "../settings/target.ts";
import { rulesOf } from "../spec/Policy.ts";
import { readersOf } from "./readers.ts";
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
  const users = readersOf(site, settings, target);
  const authorizationFor = ({ audience }: Route): string | undefined =>
    users.find(({ names }) => mayRead(names, audience))?.authorization;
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
  const outsider = outsiders.find(({ route }) => route.audience.groups.length) ?? outsiders[0];
  return new Verifier({
    origin: target.url,
    probe,
    revalidates,
    authorizationFor,
    hasNewTokens: Boolean(site.checkTokens?.length),
    sample: sampleOf(
      site,
      (route) => isOurs(route) && (route.audience.isPublic || !!authorizationFor(route)),
      isFresh,
      settings.verify.routes,
    ),
    refusals: [...guarded.slice(0, 1).map((route) => ({ route })), ...(outsider ? [outsider] : [])].map(
      (visit) => ({
        ...visit,
        expects: "refusal",
      }),
    ),
    seconds: settings.verify.seconds,
    pooled: target.pool !== undefined,
    ownActions: (route) => [...own, ...route.actions].map(({ type }) => type),
  }).run();
}

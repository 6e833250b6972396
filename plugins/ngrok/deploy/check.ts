import type { Route } from "../answers/Route.ts";
import type { Plan } from "../policy/compile.ts";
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
  const authorization = authorizationFor(settings, target);
  const prefixes = Object.keys(settings.proxy);
  const isOurs = ({ url }: Route): boolean => !prefixes.some((prefix) => url.startsWith(prefix));
  const own = rulesOf(settings.rules).flatMap(({ actions }) => actions);
  return new Verifier({
    origin: target.url,
    probe,
    revalidates,
    authorization,
    sample: sampleOf(
      site,
      (route) => isOurs(route) && (!route.private || !!authorization),
      isFresh,
      settings.verify.routes,
    ),
    guarded: site.routes.find(
      (route) => route.private && !route.redirect && route.paths.includes(route.url) && isOurs(route),
    ),
    seconds: settings.verify.seconds,
    pooled: target.pool !== undefined,
    ownActions: (route) => [...own, ...route.actions].map(({ type }) => type),
  }).run();
}

/** Only where a password hides the whole site, which could not be checked otherwise. It never travels in the clear. */
function authorizationFor({ access }: Settings, { url }: Target): string | undefined {
  const { protocol, hostname } = new URL(url);
  if (access?.scope !== "site" || (protocol !== "https:" && !isLoopback(hostname))) return undefined;
  const credential = access.basicAuth?.credentials.find((text) => !text.includes("secrets.get("));
  return credential && `Basic ${Buffer.from(credential).toString("base64")}`;
}

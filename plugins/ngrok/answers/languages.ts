import { encodePath } from "../../../lib/internal.ts";
import { celList, celString } from "../spec/cel.ts";
import type { Detour } from "./Route.ts";

const QUALITIES = ["", ..."987654321".split("").map((digit) => `;q=0.${digit}`)];
const header = (name: string): string => `('${name}' in req.headers ? req.headers['${name}'].join(',') : '')`;

/** Sends a visitor at `url` to the home of the language that they prefer, or else to the first. */
export function detourByLanguage(url: string, homes: Record<string, string>, basePath: string): Detour {
  const targets = Object.entries(homes).map(
    ([code, home]) => [code.toLowerCase(), celString(encodePath(basePath + home))] as const,
  );
  const sent = `${header("accept-language")}.lower().replace(' ', '').split(',')`;
  const byQuality = `${celList(QUALITIES)}.map(q, ${sent}.filter(tag, q == '' ? !tag.contains(';q=0') : tag.contains(q)).join(',')).join(',').split(',')`;
  const arms = [
    ...targets.map(([code, target]) => `tag == ${celString(code)} ? ${target} : `),
    ...targets.map(
      ([code, target]) => `tag.split('-')[0] == ${celString(code.replace(/-.*/, ""))} ? ${target} : `,
    ),
  ];
  const to = `(${byQuality}.map(tag, tag.split(';')[0]).map(tag, ${arms.join("")}'').filter(home, home != '') + [${targets[0]?.[1]}])[0]`;
  // Where the page is itself one language's home, a visitor who follows a link to it from the site has chosen it.
  const isHome = Object.values(homes).includes(url);
  return {
    to,
    when: isHome
      ? `${to} != ${celString(encodePath(basePath + url))} && !${header("referer")}.contains('://' + req.host + '/')`
      : "true",
    vary: isHome ? "accept-language, referer" : "accept-language",
  };
}

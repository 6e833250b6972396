// Earlier releases stored no record of who may see what. For their policies alone, it is recovered from the CEL that they wrote.
import { Audience } from "../../../lib/internal.ts";
import type { AccessRecord } from "../answers/AccessRecord.ts";
import { userOf } from "../settings/access.ts";
import { celLibrary } from "../spec/language.ts";
import type { Rule } from "../spec/Policy.ts";

/** In the allow-list of a site with groups: some paths, and the groups that may read them. */
const ARM = /req\.url\.path (?:in \[|== )((?:'[^']*',?)+)\]? \? ' ([^']*) '/g;
/** There too: a group's name, or `*` for the allow-list itself, and the test for its members. */
const MEMBERS = /who\.contains\(' (\S+) '\) && \((.*?)\)(?=, who\.|\]\.exists\(admitted)/g;

const textsIn = (cel: string): string[] =>
  [...new Set(cel.match(/'[^']*'/g))].map((text) => text.slice(1, -1));

/** `lists` are the rules of ours that test who has signed in. */
export function recordFromCel(rules: Rule[], lists: Rule[]): AccessRecord {
  const cel = lists.flatMap(({ expressions = [] }) => expressions).join("\n");
  const audiences: AccessRecord["urls"] = {};
  for (const [, paths = "", names = ""] of cel.matchAll(ARM)) {
    const { key } = Audience.of(names.split(" "));
    const hrefs = (paths.match(/'[^']*'/g) ?? []).map((path) =>
      path.includes("\\") ? celLibrary().evaluate(path) : path.slice(1, -1),
    );
    audiences[key] = [...(audiences[key] ?? []), ...hrefs];
  }
  const members = Object.fromEntries(
    [...cel.matchAll(MEMBERS)].map(([, name, test = ""]) => [name, textsIn(test)]),
  );
  const allowed = (members[Audience.ALLOWED] ?? textsIn(cel)).filter((text: string) =>
    /^(?!\/).*@/.test(text),
  );
  const users = rules
    .flatMap(({ actions }) => actions ?? [])
    .flatMap(({ type, config }) => (type === "basic-auth" ? [Object(config).credentials].flat() : []))
    .flatMap((credential) => userOf(String(credential)) ?? []);
  return {
    isFenced: rules.some(
      ({ name, expressions }) => name === "Restrictions" && /(^|\|\| )!/.test(String(expressions)),
    ),
    allowed,
    lists: { ...members, [Audience.ALLOWED]: [...allowed, ...users] },
    public: [],
    urls: audiences,
  };
}

// Earlier releases stored no record of who may see what. For their policies alone, it is recovered from the CEL that they wrote.
import { Audience } from "../../../lib/internal.ts";
import type { AccessRecord } from "../answers/AccessRecord.ts";
import { celLibrary } from "../spec/language.ts";
import type { Rule } from "../spec/Policy.ts";

/** In the allow-list of a site with groups: some paths, and the groups that may read them. */
const ARM = /req\.url\.path (?:in \[|== )((?:'[^']*',?)+)\]? \? ' ([^']*) '/g;
/** There too: the test for those on the allow-list itself. */
const STAFF = /who\.contains\(' \* '\) && \((.*?)\)(?=, who\.|\]\.exists\(admitted)/;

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
  const texts = ((STAFF.exec(cel)?.[1] ?? cel).match(/'[^']*'/g) ?? []).map((text) => text.slice(1, -1));
  return {
    isFenced: rules.some(
      ({ name, expressions }) => name === "Restrictions" && /(^|\|\| )!/.test(String(expressions)),
    ),
    allowed: [...new Set(texts)].filter((text) => /^(?!\/).*@/.test(text)),
    public: [],
    urls: audiences,
  };
}

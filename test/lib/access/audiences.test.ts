// The canary test for groups: each page's words reach exactly those who may read it.

import { readFileSync } from "node:fs";
import fc from "fast-check";
import { Audience } from "sitebuilder";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { LocalEdge } from "../../../plugins/ngrok/edge/LocalEdge.ts";
import { fakeNgrok, skipWaits } from "../../support/deploy.ts";
import { ask, basic, READINGS } from "../../support/edge.ts";
import { KEY } from "../../support/FakeNgrok.ts";
import { runs } from "../../support/runs.ts";
import { PNG, page, write } from "../../support/site.ts";
import { blog } from "../../support/starter.ts";

const values = fc.constantFrom(false, true, ["hr"], ["acme"], ["acme", "hr"], ["*", "acme"], []);

test("an audience's two operations agree with its readers", () => {
  const readers = (audience) => (audience.isPublic ? ["stranger", "*", "hr", "acme"] : audience.names);
  fc.assert(
    fc.property(values.map(Audience.of), values.map(Audience.of), (a, b) => {
      expect(new Set(readers(a.union(b)))).toEqual(new Set([...readers(a), ...readers(b)]));
      expect(a.isWithin(b)).toBe(readers(a).every((name) => readers(b).includes(name)));
      expect(Audience.fromKey(a.key)).toBe(a);
    }),
    { numRuns: runs(200) },
  );
});

/** Each kind of visitor, with the names that they answer to. `*` is the allow-list. */
const EMAILS = {
  "Sam@Example.com": ["*"],
  "ANN@example.com": ["*", "hr"],
  "cy@acme.example": ["acme"],
  "both@acme.example": ["acme", "hr"],
  "eve@notacme.example": [],
  "ann@example.com.evil.example": [],
};
const USERS = { sam: ["*"], ann: ["*", "hr"], both: ["*", "acme", "hr"] };
const LOGINS = {
  oauth: {
    oauth: { provider: "google", allow: { domains: ["example.com"] } },
    groups: { hr: { emails: ["Ann@example.com", "both@acme.example"] }, acme: { domains: ["acme.example"] } },
  },
  basic: {
    basicAuth: { credentials: Object.keys(USERS).map((user) => `${user}:password`) },
    groups: { hr: { users: ["ann", "both"] }, acme: { users: ["both"] } },
  },
};
/** What each folder gives its pages: by `_defaults.yaml`, or for the last by `access.paths`. */
const FOLDERS = { "": undefined, "blog/": undefined, "hr/": "hr", "team/": "true", "clients/acme/": "acme" };
const slot = fc.record({
  own: fc.constantFrom(undefined, undefined, "true", "hr", "acme", "[hr, acme]", "false"),
  folder: fc.constantFrom(...Object.keys(FOLDERS)),
  isTranslated: fc.boolean(),
});

function pageFor({ own, folder, isTranslated }, n) {
  const word = `zq${n}x`;
  const written = folder === "clients/acme/" ? undefined : own;
  const value = written ?? FOLDERS[folder] ?? "false";
  const facts = `title: ${word}\ndate: 2020-01-0${n + 1}\ntags: [post, shared, ${word}]\naliases: [/was-${word}/]${written ? `\nprivate: ${written}` : ""}`;
  const base = `site/${folder}${word}`;
  // In a folder whose defaults are private, even a public page's files are private.
  const hasFiles = value !== "false" || FOLDERS[folder] === undefined || folder === "clients/acme/";
  const text = `## ${word}\n\nText ${word}. ${hasFiles ? `[f](${word}.csv) ![](${word}.png)\n\n\`\`\`txt file=${word}.txt\n\`\`\`` : ""}`;
  return {
    word,
    readers: value === "false" ? undefined : value.replace("true", "*").match(/[\w*]+/g),
    urls: [
      `/${folder}${word}/`,
      ...(hasFiles ? [`/${folder}${word}.csv`] : []),
      ...(isTranslated ? [`/fr/${folder}${word}/`] : []),
    ],
    files: {
      [`${base}.md`]: page(facts, text),
      ...(hasFiles && {
        [`${base}.csv`]: word,
        [`${base}.txt`]: word,
        [`${base}.png`]: Buffer.concat([PNG, Buffer.from(word)]),
      }),
      ...(isTranslated && { [`site/fr/${folder}${word}.md`]: `# ${word}` }),
    },
  };
}

test.each([
  ["blog", "oauth", "private", { layout: "packed" }],
  ["docs", "oauth", "site", { layout: "packed" }],
  ["docs", "basic", "private", { layout: "rules" }],
  ["blog", "oauth", "site", { layout: "packed", shardBytes: 90_000 }],
])(
  "every visitor gets all that they may see, and nothing else: %s, %s, scope %s, %j",
  async (template, login, scope, shape) => {
    skipWaits();
    const fake = await fakeNgrok({ maxRules: shape.layout === "packed" ? 5 : Number.POSITIVE_INFINITY });
    const access = { ...LOGINS[login], scope, paths: { "/clients/acme/**": "acme" } };
    const ngrok = {
      access,
      ...shape,
      apiKey: KEY,
      apiUrl: fake.apiUrl,
      endpoint: { url: fake.url },
      verify: false,
    };
    const { src, builder, policyFile, written } = blog(
      {
        "data/site.yaml": "languages: [en, fr]",
        "site/fr/index.md": "",
        "site/hr/_defaults.yaml": "private: hr",
        "site/hr/index.md": "",
        "site/team/_defaults.yaml": "private: true",
        "site/clients/acme/index.md": "",
        "public/_redirects": "/moved / 302",
      },
      { template, ngrok },
    );
    builder.flags.widenAccess = true;

    let before = {};
    const check = async (slots, reading) => {
      const pages = slots.map(pageFor);
      const files = Object.assign({}, ...pages.map(({ files }) => files));
      write(src, { ...Object.fromEntries(Object.keys(before).map((path) => [path, null])), ...files });
      before = files;
      const outputs = [...(await builder.build()), ...builder.assets];
      const urls = [
        "/missing",
        ...outputs.flatMap(({ url, aliases = [] }) => [url, url.replace(/(?<=.)\/$/, ""), ...aliases]),
      ];
      const policy = parse(readFileSync(policyFile, "utf8"));
      const forward = (to, request) => fake.handle(request, to);

      for (const [account, names] of [
        ...Object.entries(login === "basic" ? USERS : EMAILS),
        [undefined, []],
      ]) {
        const edge = new LocalEdge(policy, { email: account, signedOut: !account, forward, reading });
        const get = (url) => ask(edge, url, login === "basic" && account ? basic(`${account}:password`) : {});
        const answers = new Map(urls.map((url) => [url, get(url)]));
        expect([...answers].filter(([, { status }]) => status >= 500)).toEqual([]);
        const seen = [...answers.values()].map(({ text, headers }) => text + JSON.stringify(headers)).join();
        const mayRead = (readers) =>
          readers ? readers.some((name) => names.includes(name)) : scope !== "site" || names.includes("*");
        const indexes = answers.get("/search-index/yours.html").text.match(/(?<=<li>)[^<]+/g) ?? [];
        const searched = [...indexes, "en"]
          .map((name) => answers.get(`/search-index/${name}.json`)?.text)
          .join();

        for (const { word, readers, urls } of pages) {
          const about = `${account} and ${urls[0]}, for ${readers}`;
          const at = seen.indexOf(word);
          if (!mayRead(readers))
            expect(at === -1 ? "" : seen.slice(Math.max(0, at - 150), at + 30), about).toBe("");
          else {
            const loaded = answers
              .get(urls[0])
              .text.match(/(?<=(?:src|data-script|"stylesheet" href|"icon" href)=")\/[^"]+/g);
            expect(
              [...urls, ...loaded].filter((url) => get(url).status !== 200),
              about,
            ).toEqual([]);
            expect(searched, about).toContain(word);
          }
          if (readers) expect(JSON.stringify(written())).not.toContain(word);
        }
        const sections = answers.get("/your-sections/").text;
        expect([/href="\/hr\/"/.test(sections), /href="\/clients\/acme\/"/.test(sections)]).toEqual(
          ["hr", "acme"].map((name) => names.includes(name)),
        );
        if (!names.includes("acme")) expect(seen.replaceAll(account, "")).not.toMatch(/acme/i);
      }
    };
    const readings = fc.constantFrom(READINGS[8], READINGS.at(-1));
    await fc.assert(fc.asyncProperty(fc.array(slot, { minLength: 4, maxLength: 7 }), readings, check), {
      numRuns: runs(3),
      endOnFailure: true,
    });
  },
  600_000,
);

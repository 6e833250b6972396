// The canary test for all that can go wrong at once: any kind of site, any features, slips in its marks, and a careless plugin.
import fc from "fast-check";
import { BuildError, escapeHtml } from "sitebuilder";
import { expect, test } from "vitest";
import { FEATURE_NAMES } from "../../../lib/model/settings.ts";
import { ACCOUNTS, COMPANY, EVERYONE, STAFF, siteOf } from "../../support/readers.ts";
import { runs } from "../../support/runs.ts";
import { page } from "../../support/site.ts";

/** Each way to hide a page, with those who are meant to read it. */
const MARKS = {
  "private: hr": ["hr"],
  "private: acme": ["client"],
  "private: [hr, acme]": ["hr", "client"],
  "private: true": STAFF,
  "draft: true": [],
  "publish: false": [],
};

/** Each way to write a mark: the files that it gives, from a page's path, its other front matter and its text. */
const SOUND = {
  own: (path, mark, facts, text) => ({ [path]: page(`${facts}\n${mark}`, text) }),
  defaults: (path, mark, facts, text) => ({
    [path]: page(facts, text),
    [path.replace(/[^/]*$/, "_defaults.yaml")]: mark,
  }),
};
const edited = (edit) => (path, mark, facts, text) => SOUND.own(path, edit(mark), facts, text);
const wrapped = (edit) => (path, mark, facts, text) => ({ [path]: edit(page(`${facts}\n${mark}`, text)) });
const renamed = (name) => (path, mark, facts, text) => ({
  [path]: page(facts, text),
  [path.replace(/[^/]*$/, name)]: mark,
});
const SLIPS = {
  "no space": edited((mark) => mark.replace(": ", ":")),
  "an equals sign": edited((mark) => mark.replace(": ", " = ")),
  "a lost letter": edited((mark) => mark.slice(0, 2) + mark.slice(3)),
  "swapped letters in the key": edited((mark) => mark.replace(/^(.)(.)(.)/, "$1$3$2")),
  "swapped letters in the value": edited((mark) => mark.replace(/(\w)(\w)(\]?)$/, "$2$1$3")),
  capitals: edited((mark) => mark.replace(/^\w+/, (key) => key.toUpperCase())),
  "a value that is a comment": edited((mark) => mark.replace(": ", ": #")),
  "an indent": edited((mark) => `  ${mark}`),
  "a comment above": wrapped((text) => `<!-- lint-disable -->\n${text}`),
  "a heading above": wrapped((text) => `# Page\n\n${text}`),
  "a long fence": wrapped((text) => `-${text}`),
  "no first fence": wrapped((text) => text.slice(4)),
  "no second fence": wrapped((text) => text.replace("\n---\n", "\n\n")),
  "a name with no s": renamed("_default.yaml"),
  "a name with no underscore": renamed("defaults.yml"),
};

const textOf = ({ frontmatter, content }) => `${frontmatter.title}\n${frontmatter.description}\n${content}`;
const all = (builder) => [...builder.pages, ...builder.withheld];
/** Each takes every page, and asks nothing about its readers. */
const CARELESS = {
  json: {
    afterBuild: (_, builder) => builder.addAsset("/all.json", JSON.stringify(all(builder).map(textOf))),
  },
  xml: {
    afterBuild: (pages, builder) =>
      builder.addAsset("/all.xml", escapeHtml(pages.map(({ output }) => output).join())),
  },
  titles: {
    afterBuild: (pages, builder) =>
      builder.addAsset("/titles.txt", pages.map(({ frontmatter }) => frontmatter.title).join("\n")),
  },
  "not private": {
    afterBuild(pages, builder) {
      const bytes = Buffer.from(
        pages
          .filter((page) => !page.private)
          .map(textOf)
          .join("\n"),
      );
      builder.assets.push({ url: "/open/all.md", filePath: "public/open/all.md", bytes, private: false });
    },
  },
  footer: {
    afterBuildPage(page, builder) {
      if (page.isHtml)
        page.output += escapeHtml(
          builder.pages.map(({ frontmatter }) => frontmatter.description).join(" | "),
        );
    },
  },
};

const rarely = (values) =>
  fc.oneof(
    { arbitrary: fc.constant(undefined), weight: 3 },
    { arbitrary: fc.constantFrom(...values), weight: 1 },
  );
const anySite = fc.record({
  theme: fc.constantFrom("docs", "blog"),
  features: fc.subarray(FEATURE_NAMES),
  scope: fc.constantFrom("private", "site", "public"),
  layout: fc.constantFrom("rules", "packed"),
  slots: fc.array(
    fc.record({
      mark: fc.constantFrom(undefined, ...Object.keys(MARKS)),
      way: fc.constantFrom(...Object.keys(SOUND)),
      folder: fc.constantFrom("open/", "blog/"),
      isLinked: fc.boolean(),
    }),
    { minLength: 2, maxLength: 4 },
  ),
  slip: rarely(Object.keys(SLIPS)),
  careless: rarely(Object.keys(CARELESS)),
});

/** A built folder has no marks, and says the same in `access.paths`. */
function builtPage({ mark, folder }, n, slip, paths) {
  const [path, word] = [`${folder}p${n}/index.html`, `zq${n}x`];
  const text = `<main><h1>Title ${word}</h1><p>The text ${word} stands only here.</p><img src="a.svg"><a href="/">Home</a></main>`;
  const picture = { [`${folder}p${n}/a.svg`]: `<svg>${word}</svg>` };
  if (slip && mark?.startsWith("private"))
    return { ...SLIPS[slip](path, mark, "title: Page", text), ...picture };
  if (mark && !mark.startsWith("private")) return {};
  if (mark) paths[`/${folder}p${n}/**`] = mark === "private: true" || mark.slice(9).match(/\w+/g);
  return { [path]: text, ...picture };
}

function writtenPage({ mark, way, folder }, n, slip) {
  const [path, word] = [`${folder}p${n}/index.md`, `zq${n}x`];
  const facts = `title: Title ${word}\ndescription: About ${word} and no more\ndate: 2020-01-0${n + 1}\ntags: [post, ${word}]`;
  const text = `## Heading ${word}\n\nThe text ${word} stands only here. ![](a.svg)`;
  const files = mark ? (SLIPS[slip] ?? SOUND[way])(path, mark, facts, text) : { [path]: page(facts, text) };
  return { ...files, [`${folder}p${n}/a.svg`]: `<svg>${word}</svg>` };
}

test.each(["project", "docs", "dir"])(
  "in any %s site, either the build stops, or no reader gets a canary that is not theirs",
  async (kind) => {
    const outcomes = { built: 0, stopped: 0 };
    const check = async ({ theme, features, scope, layout, slots, slip, careless }) => {
      const paths = {};
      const slipped = slots.findIndex(({ mark }) => mark);
      const pageOf = kind === "dir" ? builtPage : writtenPage;
      const files = Object.assign(
        {},
        ...slots.map((slot, n) => pageOf(slot, n, n === slipped ? slip : undefined, paths)),
      );
      const links = slots.flatMap(({ isLinked, folder }, n) =>
        isLinked ? `<a href="/${folder}p${n}/">Page ${n}</a>` : [],
      );
      const home = kind === "dir" ? "html" : "md";
      Object.assign(files, { [`index.${home}`]: links.join(" "), [`open/index.${home}`]: links.join(" ") });
      const access = {
        ...COMPANY,
        paths,
        ...(scope === "public" ? { public: ["/", "/open/**"] } : { scope }),
      };
      const settings = {
        theme,
        ...Object.fromEntries(FEATURE_NAMES.map((name) => [name, features.includes(name)])),
      };
      const plugins = careless && kind !== "dir" ? [{ version: 1, ...CARELESS[careless] }] : [];
      const made = siteOf(kind, files, { access, settings, plugins, ngrok: { layout } });
      const error = await made.build().then(
        () => undefined,
        (error) => error,
      );
      outcomes[error ? "stopped" : "built"]++;
      // With no slip and no careless plugin, there is no reason to stop.
      if (error)
        return void expect([error instanceof BuildError, Boolean(slip ?? careless)], error.message).toEqual([
          true,
          true,
        ]);

      const isClosed =
        scope === "site" || (kind === "dir" && scope === "private" && !Object.keys(paths).length);
      const readersOf = ({ mark, folder }) =>
        MARKS[mark] ?? (isClosed || (scope === "public" && folder !== "open/") ? STAFF : EVERYONE);
      for (const who of Object.keys(ACCOUNTS)) {
        const seen = made.seenBy(who) + (who === "nobody" ? JSON.stringify(made.written()) : "");
        const canaries = slots.map((_, n) => seen.includes(`zq${n}x`));
        expect(canaries, who).toEqual(slots.map((slot) => readersOf(slot).includes(who)));
      }
    };
    await fc.assert(fc.asyncProperty(anySite, check), { numRuns: runs(40), endOnFailure: true });
    expect(outcomes.built).toBeGreaterThan(outcomes.stopped / 2);
  },
  600_000,
);

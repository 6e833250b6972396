import { languagesOf, loginOf } from "sitebuilder/plugins";
import { expect, test } from "vitest";
import { starter } from "../../support/starter.ts";

async function learned(files, ngrok) {
  const facts = {};
  const plugin = {
    version: 1,
    beforeBuild: (builder) => void (facts.login = loginOf(builder)),
    beforeBuildPage: (_, builder) => void (facts.languages = languagesOf(builder)),
  };
  await starter({ "site/index.md": "Home", ...files }, { before: [plugin], ngrok }).outputs();
  return facts;
}

test("a plugin that is used before all of ours learns of the login and the languages", async () => {
  const access = {
    scope: "site",
    oauth: { provider: "google", allow: { domains: ["example.com"] } },
    groups: { hr: { emails: ["ann@example.com"] } },
  };
  expect(
    await learned({ "data/site.yaml": "languages: [en, ar]", "site/ar/index.md": "" }, { access }),
  ).toMatchObject({
    login: { coversAll: true, groups: ["hr"], signOutUrl: "/ngrok/logout" },
    languages: [
      { code: "en", home: "/", dir: "ltr" },
      { code: "ar", home: "/ar/", dir: "rtl" },
    ],
  });
  expect(await learned({}, {})).toEqual({ login: undefined, languages: [] });
});

import { expect, test } from "vitest";

import { cli, devServer, project } from "../support/project.ts";
import { page } from "../support/site.ts";

const oauth = { provider: "google", allow: { domains: ["example.com"] } };
const groups = { hr: { emails: ["ann@example.com"] }, acme: { domains: ["acme.example"] } };
const access = { oauth, groups };
test("access says who may see what, and dev browses as someone", async () => {
  const root = project(
    {
      "config.ts": `export default { build: {}, plugins: { ngrok: { access: ${JSON.stringify(access)} } } };`,
      "src/site/hr/_defaults.yaml": "private: hr",
      "src/site/hr/pay.md": "Pay",
      "src/site/hr/leave.md": "Leave",
      "src/site/team.md": page("private: true"),
    },
    null,
  );
  const [all, ann, dev] = await Promise.all([
    cli(root, ["access"]),
    cli(root, ["access", "Ann@example.com"]),
    devServer(root),
  ]);
  expect(all.stdout).toMatch(
    /^Anyone: 1 page.*admits \(example.com\).*\/team\/.*hr \(ann@example.com\): 2 pages.*\/hr\/\*\*.*Nothing is for: acme/s,
  );
  expect(ann.stdout).toMatch(/^Ann@example.com is admitted by the login and in hr.*Closed to them: 0 pages/s);

  const as = (who) =>
    fetch(`${dev.url}/hr/pay/`, { headers: { cookie: `sitebuilder-as=${who}` }, redirect: "manual" });
  const answers = await Promise.all(["", "ann@example.com", "someone@example.com", "nobody"].map(as));
  expect(answers.map(({ status }) => status)).toEqual([200, 200, 403, 302]);
  expect(await answers[2].text()).toMatch(/Signed in as.*someone@example.com.*Browse as/s);
});

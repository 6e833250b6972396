import { cpSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { fakeNgrok } from "../support/deploy.ts";
import { tarball } from "../support/package.ts";
import { devServer, eventually, exec, REPOSITORY } from "../support/project.ts";
import { scratch, write } from "../support/site.ts";

test("the tutorial, followed from the tarball, prints what it says and ends in a site with a private section", async () => {
  const [root, fake] = [scratch(), await fakeNgrok({ free: true })];
  const packed = tarball();
  cpSync(packed, join(root, basename(packed)));
  const blocks = readFileSync(join(REPOSITORY, "docs/tutorial.md"), "utf8").matchAll(
    /^```(\w+)(?: title="(.+?)")?\n(.*?)^```/gms,
  );
  let [printed, dev] = ["", undefined];
  for (const [, language, path, code] of blocks) {
    if (path) write(root, { [path]: code });
    if (path === "src/site/blog/hello.md")
      await eventually(async () => expect(await dev.text("/")).toMatch(/Slow Walks.*The first mile/s));
    if (path === "src/site/family/index.md")
      await eventually(() => expect(dev.stderr).toMatch(/private, but/));
    if (path === ".env")
      await eventually(async () => expect((await fetch(`${dev.url}/family/`)).status).toBe(401));
    if (language === "text") expect(printed).toContain(code.trim().replace(/http.*/, ""));
    for (const line of language === "sh" ? code.trim().split("\n") : []) {
      if (line === "npm run dev") dev = await devServer(root, ["npm", "run", "dev", "--", "--port", "0"]);
      const result =
        line === "npm run dev" ? { code: 0, ...dev } : await exec(root, line.split(" "), fake.env);
      expect(result.code, result.stderr).toBe(0);
      printed = result.stdout;
    }
  }
  const authorization = `Basic ${btoa("family:choose-a-long-one")}`;
  const answers = await Promise.all(
    [["/blog/hello/"], ["/family/"], ["/family/", { authorization }]].map(([path, headers]) =>
      fetch(fake.url + path, { headers }),
    ),
  );
  expect([answers.map(({ status }) => status), printed.includes("family")]).toEqual([[200, 401, 200], false]);
});

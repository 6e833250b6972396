import { cpSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { fakeNgrok } from "../support/deploy.ts";
import { tarball } from "../support/package.ts";
import { exec, REPOSITORY } from "../support/project.ts";
import { scratch, write } from "../support/site.ts";

const readme = readFileSync(join(REPOSITORY, "README.md"), "utf8");
const ways = [...readme.matchAll(/^\*\*(.+?)\*\*.*?```sh\n(.*?)```/gms)].slice(0, 4);

test("each way in works as the README writes it, in a folder with no project", async () => {
  const packed = tarball();
  const expected = [[302], [200, "Built elsewhere"], [200, "<main"], [200, "Moved in"]];
  expect(ways).toHaveLength(expected.length);
  for (const [index, [, way, script]] of ways.entries()) {
    const parent = scratch();
    cpSync(packed, join(parent, basename(packed)));
    write(parent, {
      "here/docs/README.md": "# Handbook",
      "here/public/index.html": "Built elsewhere",
      "old-site/mkdocs.yml": "site_name: Old",
      "old-site/docs/index.md": "# Moved in",
    });
    const fake = await fakeNgrok({ free: true });
    const { code, stdout, stderr } = await exec(join(parent, "here"), ["bash", "-ec", script], {
      ...fake.env,
      npm_config_prefer_offline: "true",
      npm_config_audit: "false",
    });
    expect(code, `${way}\n${stdout}${stderr}`).toBe(0);
    const answer = await fetch(fake.url, { redirect: "manual" });
    expect([answer.status, await answer.text()], way).toEqual([
      expected[index][0],
      expect.stringContaining(expected[index][1] ?? ""),
    ]);
  }
});

import { execFileSync } from "node:child_process";
import { expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { readRequest, sendResponse } from "../../plugins/ngrok/edge/http.ts";
import { LocalEdge } from "../../plugins/ngrok/edge/LocalEdge.ts";
import { openTab } from "../support/browser.ts";
import { listen } from "../support/FakeNgrok.ts";
import { cli, project } from "../support/project.ts";
import { ACCOUNTS, COMPANY, siteOf } from "../support/readers.ts";
import { page, write } from "../support/site.ts";

test("after signing out, Back does not show a private page", async () => {
  const files = { "index.md": "Home", "pay.md": page("private: hr", "Salary bands") };
  const policy = parse(
    (await siteOf("project", files, { access: { ...COMPANY, scope: "private" } }).build()).policy(),
  );
  // Stands in for ngrok's session, which is a cookie.
  const server = await listen(async (message, out) => {
    if (message.url.startsWith("/ngrok/logout"))
      return out
        .writeHead(302, { location: "/", "set-cookie": "session=; Path=/; Max-Age=0; HttpOnly" })
        .end();
    if (message.url.startsWith("/ngrok/login"))
      return out.writeHead(200, { "content-type": "text/html" }).end("Sign in");
    const isIn = message.headers.cookie?.includes("session=1");
    const edge = new LocalEdge(policy, { email: isIn ? ACCOUNTS.hr : undefined, signedOut: !isIn });
    sendResponse(edge.handle(await readRequest(message)), out);
  });
  onTestFinished(server.close);
  const { tab } = await openTab({}, { ignoreDefaultArgs: ["--disable-back-forward-cache"] });
  await tab.context().addCookies([{ name: "session", value: "1", url: server.url, httpOnly: true }]);
  await tab.goto(`${server.url}/pay/`);
  expect(await tab.textContent("main")).toContain("Salary bands");
  await tab.click("text=Sign out");
  await tab.waitForURL(`${server.url}/`);
  await tab.evaluate(() => history.back());
  await expect
    .poll(() => tab.evaluate(() => document.body.textContent).catch(() => ""), { timeout: 10_000 })
    .toBe("Sign in");
});

test("git would commit nothing of .sitebuilder, and a .env that it would commit gets a warning", async () => {
  const root = project({ ".env": "NAME=value" }, null);
  const git = (...args) =>
    execFileSync("git", ["-c", "core.excludesFile=", ...args], { cwd: root, encoding: "utf8" });
  git("init", "-q");
  expect((await cli(root, ["build"])).stderr).toMatch(/\.env: git does not ignore this file/);
  expect(git("status", "--porcelain")).toMatch(/^(?!.*\.sitebuilder).*dist/s);
  write(root, { ".gitignore": ".env" });
  expect(await cli(root, ["build"])).toMatchObject({ code: 0, stderr: "" });
});

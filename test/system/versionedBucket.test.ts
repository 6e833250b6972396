// Against a second real S3 server, MinIO, with a bucket that keeps versions.
import { randomBytes } from "node:crypto";
import { request } from "node:http";
import { join } from "node:path";
import { AwsClient } from "aws4fetch";
import { expect, test } from "vitest";
import { fakeNgrok } from "../support/deploy.ts";
import { listen } from "../support/FakeNgrok.ts";
import { eventually, exec, REPOSITORY, start } from "../support/project.ts";
import { scratch, write } from "../support/site.ts";

const KEYS = { accessKeyId: "store-key", secretAccessKey: "store-secret" };

async function setUp() {
  const spare = await listen(() => {});
  spare.close();
  const { url } = spare;
  start(
    scratch(),
    ["minio", "server", ".", "--address", new URL(url).host, "--certs-dir", scratch(), "--quiet"],
    {
      MINIO_ROOT_USER: KEYS.accessKeyId,
      MINIO_ROOT_PASSWORD: KEYS.secretAccessKey,
      MINIO_BROWSER: "off",
      MINIO_UPDATE: "off",
    },
  );
  const client = new AwsClient({ ...KEYS, service: "s3", region: "us-east-1", retries: 0 });
  const put = async (query, body?) =>
    expect((await client.fetch(`${url}/files${query}`, { method: "PUT", body })).ok).toBe(true);
  await eventually(() => put(""));
  await put("?versioning", "<VersioningConfiguration><Status>Enabled</Status></VersioningConfiguration>");
  const anyoneReads = {
    Effect: "Allow",
    Principal: "*",
    Action: ["s3:GetObject", "s3:GetObjectVersion"],
    Resource: "arn:aws:s3:::files/*",
  };
  await put("?policy", JSON.stringify({ Version: "2012-10-17", Statement: [anyoneReads] }));

  const [root, fake] = [scratch(), await fakeNgrok()];
  const env = {
    ...fake.env,
    AWS_ENDPOINT_URL: url,
    AWS_ACCESS_KEY_ID: KEYS.accessKeyId,
    AWS_SECRET_ACCESS_KEY: KEYS.secretAccessKey,
    SITEBUILDER_BUCKET: "s3://files/www",
    SITEBUILDER_ASSET_ORIGIN: `${url}/files/www`,
  };
  const run = (command, files = {}, more = {}) => {
    write(join(root, "docs"), files);
    return exec(
      root,
      [process.execPath, join(REPOSITORY, "bin/sitebuilder.js"), ...command, "--docs", "docs"],
      { ...env, ...more },
    );
  };
  /** Where a stranger gets the very version that a URL of the site now leads to. */
  const versionAt = async (path) => {
    const answer = await fetch(fake.url + path);
    return `${answer.url}?versionId=${answer.headers.get("x-amz-version-id")}`;
  };
  const versions = async () =>
    (await (await client.fetch(`${url}/files?versions`)).text()).match(/<Key>/g)?.length ?? 0;
  return { url, run, versionAt, versions };
}

const SITE = {
  "_site.yaml": "access: { oauth: { provider: google, allow: anyone }, scope: private }",
  "index.md": "[Form](form.pdf)",
  "form.pdf": randomBytes(20_000),
  "team/a.md": "[Plan](plan.pdf)",
};
const HIDE = { "team/_defaults.yaml": "private: true", "team/plan.pdf": randomBytes(20_000) };
const statusesOf = (links) => Promise.all(links.map(async (link) => (await fetch(link)).status));

test("no version of a file that turns private can be read, and destroy leaves none", async () => {
  const { run, versionAt, versions } = await setUp();
  const links = [];
  for (const files of [SITE, {}]) {
    expect(await run(["deploy"], { ...files, "team/plan.pdf": randomBytes(20_000) })).toMatchObject({
      code: 0,
      stderr: "",
    });
    links.push(await versionAt("/team/plan.pdf"));
  }
  links.push(await versionAt("/form.pdf"));
  expect(await statusesOf(links)).toEqual([200, 200, 200]);
  expect(await run(["deploy"], HIDE)).toMatchObject({ code: 0, stderr: "" });
  expect(await statusesOf(links)).toEqual([404, 404, 200]);
  expect(await run(["destroy", "--yes"])).toMatchObject({ code: 0, stderr: "" });
  expect(await versions()).toBe(0);
});

test("if the keys may not delete versions, the deploy says what stays", async () => {
  const { url, run } = await setUp();
  await run(["deploy"], { ...SITE, "team/plan.pdf": randomBytes(20_000) });
  // Stands between the deploy and the store, and refuses what a narrower key could not do.
  const narrower = await listen((message, out) => {
    if (message.url.includes("versionId="))
      return out.writeHead(403).end("<Error><Code>AccessDenied</Code></Error>");
    const { method, headers } = message;
    message.pipe(
      request(url + message.url, { method, headers }, (answer) =>
        answer.pipe(out.writeHead(answer.statusCode, answer.headers)),
      ),
    );
  });
  const result = await run(["deploy"], HIDE, { AWS_ENDPOINT_URL: narrower.url });
  narrower.close();
  expect(result).toMatchObject({ code: 0, stderr: expect.stringMatching(/keeps versions.*lifecycle rule/s) });
});

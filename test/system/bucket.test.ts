// Against a real S3 server, `rclone serve s3`, which checks signatures. `rclone serve http` is the public address.
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { appendFileSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { fakeNgrok } from "../support/deploy.ts";
import { listen } from "../support/FakeNgrok.ts";
import { devServer, eventually, exec, REPOSITORY, start } from "../support/project.ts";
import { scratch, write } from "../support/site.ts";

const SECRET = "store/secret+CANARY";
const LAUNCHER = join(REPOSITORY, "bin/sitebuilder.js");
const NODE = [process.execPath, LAUNCHER];
const BUN = [join(REPOSITORY, "node_modules/.bin/bun"), LAUNCHER];
const DEPLOY = ["deploy", "--dir", "site"];

async function serve(folder, ...args) {
  const running = start(folder, [
    "rclone",
    "serve",
    ...args,
    folder,
    "--addr",
    "127.0.0.1:0",
    "--config",
    "",
  ]);
  return eventually(() => /http:\/\/127\.0\.0\.1:\d+/.exec(running.stderr)[0]);
}

async function setUp(files) {
  const [root, disk] = [scratch(), scratch()];
  write(join(root, "site"), { "index.html": '<img src="a.png">', ...files });
  mkdirSync(join(disk, "files"));
  const fake = await fakeNgrok({ free: true });
  const env = {
    ...fake.env,
    AWS_ENDPOINT_URL: await serve(disk, "s3", "--auth-key", `store-key,${SECRET}`, "--etag-hash", ""),
    AWS_ACCESS_KEY_ID: "store-key",
    AWS_SECRET_ACCESS_KEY: SECRET,
    SITEBUILDER_BUCKET: "s3://files/www",
    SITEBUILDER_ASSET_ORIGIN: `${await serve(disk, "http", "--dir-cache-time", "50ms")}/files/www`,
  };
  const stored = () =>
    readdirSync(disk, { recursive: true }).filter((path) => statSync(join(disk, path)).isFile());
  const get = async (path) => Buffer.from(await (await fetch(fake.url + path)).arrayBuffer());
  return {
    root,
    fake,
    env,
    stored,
    get,
    run: (command, more = {}) => exec(root, command, { ...env, ...more }),
  };
}

test.each([
  ["Node", NODE],
  ["Bun", BUN],
])("%s deploys, deploys again without an upload, and destroys", async (_, runtime) => {
  const files = { "a.png": randomBytes(20_000), "two words é.pdf": randomBytes(3e6) };
  const { run, get, stored } = await setUp(files);
  expect(await run([...runtime, ...DEPLOY])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("uploaded 2 files"),
  });
  for (const [name, bytes] of Object.entries(files)) expect((await get(`/${name}`)).equals(bytes)).toBe(true);
  expect(String(await get("/"))).toBe('<img src="a.png">');
  expect((await run([...runtime, ...DEPLOY])).stdout).toContain("uploaded nothing");
  expect((await run([...runtime, "doctor", "--dir", "site"])).stdout).toMatch(/^Bucket +takes a file/m);
  expect((await run([...runtime, "destroy", "--yes"])).stdout).toContain("2 files in s3://files/www");
  expect(stored()).toEqual([]);
});

test("wrong keys, a missing bucket and a bucket that lists its files are refused", async () => {
  const { run, fake, stored } = await setUp({ "a.png": randomBytes(20_000) });
  for (const [message, env, ...flags] of [
    ["does not accept the keys", { AWS_SECRET_ACCESS_KEY: "wrong-CANARY" }],
    ["no such bucket", { SITEBUILDER_BUCKET: "s3://flies" }],
    ["anyone can list", { SITEBUILDER_PASSWORD: "long enough CANARY" }, "--bucket-private", "unlisted"],
  ]) {
    const { code, stdout, stderr } = await run([...NODE, ...DEPLOY, ...flags], env);
    expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
    expect(stdout + stderr).not.toContain("CANARY");
  }
  expect([fake.endpoints, stored()]).toEqual([[], []]);
});

test("a deploy that is killed at any step leaves a site whose files serve", async () => {
  const { root, fake, env, run, get } = await setUp({});
  const picture = (version) => Buffer.alloc(20_000, `\xff${version}`, "latin1");
  const edit = (version) =>
    write(join(root, "site"), { "index.html": `${version}`, "a.png": picture(version) });
  let onStep = (_kind) => {};
  fake.hold = async ({ method }) => onStep(method);
  const proxy = await listen(async (message, out) => {
    const body = await buffer(message).catch(() => undefined);
    if (!body) return;
    onStep(`${message.method} ${message.url.replace(/[\da-f]{32}/, "")}`);
    const onward = request(
      env.AWS_ENDPOINT_URL + message.url,
      { method: message.method, headers: message.headers },
      (answer) => answer.pipe(out.writeHead(answer.statusCode, answer.headers)),
    );
    onward.on("error", () => out.destroy()).end(body);
  });
  onTestFinished(proxy.close);
  // Enough for the next deploy to have something to tidy.
  for (const version of [-3, -2, -1]) {
    edit(version);
    await run([...NODE, ...DEPLOY]);
  }

  const live = new Set();
  // A run of like requests is one step, or else what each killed deploy leaves would add steps without end.
  for (let last = 1, code = null; code !== 0; last++) {
    edit(last);
    const { child } = start(root, [...NODE, ...DEPLOY], { ...env, AWS_ENDPOINT_URL: proxy.url });
    const steps = [];
    onStep = (kind) =>
      kind !== steps.at(-1) && steps.push(kind) === last && process.kill(-child.pid, "SIGKILL");
    [code] = await once(child, "close");
    expect([0, null]).toContain(code);
    expect(last).toBeLessThan(40);
    const version = String(await get("/"));
    expect((await get("/a.png")).equals(picture(version)), `killed at step ${last}`).toBe(true);
    live.add(version);
  }
  expect(live.size).toBeGreaterThan(5);
});

test("a 1 GB video is deployed in under 400 MB of memory, and dev can seek in it", async () => {
  const { root, run, fake, env } = await setUp({});
  const piece = randomBytes(1e7);
  const hash = createHash("sha256");
  write(root, {
    "src/site/index.html": '<video src="/film.mp4"></video>',
    "src/public/film.mp4": "",
    "peak.cjs": 'process.on("exit", () => console.log("peak", process.resourceUsage().maxRSS))',
  });
  for (let index = 0; index < 100; index++) {
    appendFileSync(join(root, "src/public/film.mp4"), piece.fill(index, 0, 1));
    hash.update(piece);
  }
  const { code, stdout } = await run([process.execPath, "--require", "./peak.cjs", LAUNCHER, "deploy"]);
  expect(code).toBe(0);
  const peaks = [...stdout.matchAll(/peak (\d+)/g)].map(([, kilobytes]) => kilobytes * 1024);
  expect(peaks).not.toEqual([]);
  expect(Math.max(...peaks)).toBeLessThan(400e6);
  const served = createHash("sha256");
  for await (const part of (await fetch(`${fake.url}/film.mp4`)).body) served.update(part);
  expect(served.digest("hex")).toBe(hash.digest("hex"));
  for (const file of ["policy.yml", "cache.bin"])
    expect(statSync(join(root, ".sitebuilder", file)).size).toBeLessThan(1e5);

  const dev = await devServer(root, [...NODE, "dev", "--port", "0"], env);
  const answer = await fetch(`${dev.url}/film.mp4`, { headers: { range: "bytes=990000000-990000000" } });
  expect([answer.status, ...Buffer.from(await answer.arrayBuffer())]).toEqual([206, 99]);
});

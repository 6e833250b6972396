import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openTab } from "../support/browser.ts";
import { fakeNgrok } from "../support/deploy.ts";
import { cli, project } from "../support/project.ts";
import { PNG, page, write } from "../support/site.ts";

const FONTS = process.env.FONTS ?? "/usr/share/fonts";

const LAYOUT = `<!doctype html><title>Page</title><link rel="stylesheet" href="<%= asset('/site.css') %>">
<img src="/dot.png" alt=""><img src="/photo.png?original" alt=""><script src="/long.js"></script><main><%~ it.content %></main>`;

test("200 pages with aliases and binary files deploy to the free plan with no settings, and work in a browser", async () => {
  const { tab } = await openTab({ viewport: { width: 600, height: 400 } });
  await tab.setContent('<body style="background: conic-gradient(red, blue, green, red)">');
  const [photo, pdf] = [await tab.screenshot(), await tab.pdf()];
  const font = readdirSync(FONTS, { recursive: true }).find((path) => path.endsWith(".ttf"));

  const root = project();
  write(join(root, "big"), {
    ...Object.fromEntries(
      Array.from({ length: 200 }, (_, n) => [
        `site/${n}.md`,
        page(`layout: base\nalias: /old/${n}/`, `Page ${n}`),
      ]),
    ),
    "includes/base.eta": LAYOUT,
    "public/site.css":
      "@font-face { font-family: Own; src: url(own.ttf) } main { font-family: Own; color: teal }",
    "public/long.js": `let total = 0;\n${"total += `${1}\\\\`.length;\n".repeat(20_000)}window.total = total;`,
    "public/own.ttf": readFileSync(join(FONTS, font)),
    "public/dot.png": PNG,
    "public/photo.png": photo,
    "public/paper.pdf": pdf,
  });
  const fake = await fakeNgrok({ free: true });
  const { code, stdout, stderr } = await cli(root, ["deploy", "--src", "big", "--verbose"], fake.env);
  expect([code, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/packed one is used.*undocumented.*Checked/s);

  await tab.goto(`${fake.url}/old/137/?a=1`);
  expect(tab.url()).toBe(`${fake.url}/137/?a=1`);
  const seen = await tab.evaluate(async () => ({
    text: document.querySelector("main").textContent.trim(),
    color: getComputedStyle(document.querySelector("main")).color,
    fonts: [...(await document.fonts.ready)].map(({ status }) => status),
    images: [...document.images].map(({ src, naturalWidth }) => [src.slice(0, 5), naturalWidth]),
    total: window.total,
  }));
  expect(seen).toEqual({
    text: "Page 137",
    color: "rgb(0, 128, 128)",
    fonts: ["loaded"],
    images: [
      ["data:", 1],
      ["http:", 600],
    ],
    total: 40_000,
  });
  const paper = await fetch(`${fake.url}/paper.pdf`);
  expect([paper.headers.get("content-type"), pdf.equals(await paper.bytes())]).toEqual([
    "application/pdf",
    true,
  ]);
});

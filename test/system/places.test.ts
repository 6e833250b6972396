import { expect, onTestFinished, test } from "vitest";
import { openTab } from "../support/browser.ts";
import { served } from "../support/edge.ts";
import { listen } from "../support/FakeNgrok.ts";
import { HOSTILE, SAFE } from "../support/places.ts";

test("in no place that takes a visitor's text does a hostile value run, restyle the page or leave the site", async () => {
  const files = SAFE.map(([name, source], n) => [`site/${n}/${name}`, source]);
  const { get } = await served({
    ...Object.fromEntries(files),
    "site/control.html": `<a href="javascript:console.log('ran')">a</a>`,
  });
  const { url, close } = await listen((request, out) => {
    const { status, headers, body } = get(request.url);
    out.writeHead(status, headers).end(body);
  });
  onTestFinished(close);
  const { tab } = await openTab();
  const ran = [];
  tab.on("console", (message) => message.text() === "ran" && ran.push(tab.url()));
  const visit = async (path) => {
    await tab.goto(url + path);
    return tab.evaluate(async () => {
      const target = (element) =>
        new URL(
          element.getAttribute("href") ??
            element.getAttribute("l:href") ??
            element.getAttribute("action") ??
            "",
          location.href,
        );
      const all = [...document.querySelectorAll("*")];
      for (const element of all) element.focus?.();
      for (const link of all.filter(
        (element) => element.localName === "a" && target(element).protocol === "javascript:",
      ))
        link.dispatchEvent(new MouseEvent("click", { bubbles: true }));
      await new Promise((resolve) => setTimeout(resolve, 15));
      return all.filter(
        (element) =>
          getComputedStyle(element).position === "fixed" ||
          (element.id === "stays" && target(element).origin !== location.origin),
      ).length;
    });
  };

  await visit("/control/");
  await expect.poll(() => ran.length).toBe(1);
  for (const [n, [name, source]] of SAFE.entries()) {
    for (const [q, r] of HOSTILE) {
      const path = `/${n}/${name.replace(/index\.html|\.eta/, "")}?${new URLSearchParams({ q, r })}`;
      expect([source, q, get(path).status, await visit(path), ran.length]).toEqual([source, q, 200, 0, 1]);
    }
  }
});

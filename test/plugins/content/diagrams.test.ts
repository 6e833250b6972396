import * as beautiful from "beautiful-mermaid";
import { readHtml } from "sitebuilder";
import { expect, onTestFinished, test, vi } from "vitest";
import { drawRoughly } from "../../../plugins/content/markdown/diagrams/beautifulMermaid.ts";
import { markdown, starter } from "../../support/starter.ts";

const fence = (text) => `\`\`\`mermaid\n${text.replaceAll(" / ", "\n")}\n\`\`\`\n\n`;

async function drawn(source, files = {}) {
  const { outputs, builder } = starter({ "data/site.yaml": "diagrams: true", "site/a.md": source, ...files });
  const html = (await outputs())["/a/"];
  const all = (selector) => readHtml(html).find(selector);
  return { html, all, labels: all("svg text").map(({ text }) => text), warnings: builder.warnings };
}

test.each([
  ["graph LR / Draft-->Review / Review-->Live", ["Draft", "Review", "Live"], 2],
  ["graph TD / A --> B; B --> C", ["A", "B", "C"], 2],
  ["graph LR / Entrée --> Café", ["Entrée", "Café"], 1],
  ["graph LR / A --> B / A[Start here]", ["Start here", "B"], 1],
  ['graph LR / A["${a} <%= 1 %>"]', ["${a} <%= 1 %>"], 0],
  ["sequenceDiagram / Note over U: first / U->>S: ask", ["first", "ask"], 0],
  ['pie / "Cats": 3 / "Dogs": 1', ["Cats", "75%"], 0],
])("%s is drawn whole", async (source, words, arrows) => {
  const { all, labels, warnings } = await drawn(fence(source));
  expect([labels, all("g.edge").length, warnings]).toEqual([expect.arrayContaining(words), arrows, []]);
  expect(all("svg")[0].get("aria-label")).toContain(words[0]);
});

test.each([
  ["graph LR / A --> B / B -> > C", 10],
  ["graf LR / A --> B", 8],
  ["gantt / Work: 3d", 9],
  ["gantt / Work: after nothing, 3d", expect.any(Number)],
])("%s stays text, and the warning names its line", async (source, line) => {
  const quoted = fence(source).replace(/^/gm, "> ");
  const { all, warnings } = await drawn(`Text.\n${fence("graph LR / A --> B")}${quoted}`);
  expect([all("svg").length, all("pre.mermaid").length]).toEqual([1, 1]);
  expect(warnings).toMatchObject([{ line, message: expect.stringContaining("shows as text") }]);
});

test("labels and links carry no script, and a link may name a page's file", async () => {
  const source =
    'graph LR / A["<img src=x onerror=alert(1)><script>x</script>"] --> B / click A "javascript:alert(1)" / click B "b.md"';
  const { all, warnings } = await drawn(fence(`%%{init: {"securityLevel": "loose"}}%% / ${source}`), {
    "site/b.md": "B",
  });
  expect([all("img, script, [onerror]"), all("a").map((link) => link.get("href"))]).toEqual([[], ["/b/"]]);
  expect(warnings.map(({ message }) => message).join()).toContain("javascript:");
});

test("a Gantt chart is the same on any day and in any time zone", async () => {
  onTestFinished(() => vi.unstubAllEnvs() && vi.useRealTimers());
  const chart = fence("gantt / dateFormat YYYY-MM-DD / A: 1969-12-01, 2026-03-01 / B: 2026-03-01, 900h");
  const first = await drawn(chart);
  vi.stubEnv("TZ", "America/New_York");
  vi.setSystemTime("2020-01-01");
  expect([first.labels, first.warnings]).toEqual([expect.arrayContaining(["A", "B"]), []]);
  expect((await drawn(chart)).html).toBe(first.html);
});

test("without the feature, a fence is left for a script to draw", async () => {
  expect(await markdown(fence("graph TD / A-->B"))).toContain('<pre class="mermaid">');
});

test("the older library still draws, with nothing from another host", () => {
  const { svg } = drawRoughly(beautiful, "graph TD; A[In] --> B[Out]", "D1");
  expect([readHtml(svg).find("svg")[0].get("aria-label"), svg.includes("googleapis")]).toEqual([
    "In, Out",
    false,
  ]);
});

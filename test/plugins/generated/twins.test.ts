import { expect, test } from "vitest";
import { basic } from "../../support/edge.ts";
import { page } from "../../support/site.ts";
import { ACCESS, starter } from "../../support/starter.ts";

const twins = (files, options = {}) =>
  starter(
    { "data/site.yaml": "markdownTwins: true\ntitle: Site", ...files },
    { template: "docs", ...options },
  );

test("a twin has what its page shows, and nothing else", async () => {
  const shown = [
    "Some **bold** text, $x^2$ and [a link](/b/).",
    "## Code",
    "```html\n<!-- kept -->\n```",
    "| a | b |\n| - | - |\n| 1 | 2 |",
  ];
  const hidden = [
    "<!-- canary -->",
    "[unused]: /canary",
    '<% if (false) { %>canary $canary$<% } %><%= "Computed" %>',
    "<div hidden>canary</div><script>canary</script>",
    "```mermaid\ngraph LR\n%% canary\nA-->B\n```",
  ];
  const { outputs, written, warned } = twins({
    "site/a.md": page("title: A\nowner: canary", [...shown, ...hidden].join("\n\n").replace("/b/", "b.md")),
    "site/b.md": page("title: B [1]\ndescription: About b", "[All](/llms.txt)"),
  });
  await outputs();
  expect(written()["a.md"]).toBe(
    `${["# A", ...shown, "Computed", "```mermaid\ngraph LR\nA-->B\n```"].join("\n\n")}\n`,
  );
  expect(written()["llms.txt"]).toContain("- [B \\[1\\]](http://localhost:8080/b.md): About b\n");
  expect([written()["a/index.html"].includes('href="/a.md" type="text/markdown"'), warned()]).toEqual([
    true,
    [],
  ]);
});

test("a twin is as private as its page, even where a public page links to it", async () => {
  const { outputs, written, edge } = twins(
    {
      "site/index.md": "[x](/hr.md)",
      "site/hr/index.md": "Salaries",
      "site/team.md": page("private: true", "Plans"),
    },
    {
      ngrok: {
        access: {
          basicAuth: { credentials: [...ACCESS.basicAuth.credentials, "b:password"] },
          groups: { hr: { users: ["b"] } },
          paths: { "/hr/**": "hr" },
        },
      },
    },
  );
  await outputs();
  const get = edge();
  const statusOf = (path, user?) => get(path, user ? basic(`${user}:password`) : {}).status;
  expect([statusOf("/index.md"), statusOf("/team.md"), statusOf("/team.md", "a")]).toEqual([200, 401, 200]);
  expect([statusOf("/hr.md"), statusOf("/hr.md", "a"), statusOf("/hr.md", "b")]).toEqual([401, 403, 200]);
  expect([written()["llms.txt"].match(/\w+\.md/g), written()["team.md"]]).toEqual([["index.md"], undefined]);
});

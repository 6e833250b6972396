import { readHtml } from "sitebuilder";
import { expect, test } from "vitest";
import { starter } from "../../support/starter.ts";

test("references get their formulas' numbers, and a macro lasts for its page", async () => {
  const source = String.raw`See $\eqref{b}$, $\ref{a}$, $\eqref{t}$ and $\ref{none}$. $\gdef\R{\mathbb{R}}$

$$\begin{equation}x \in \R\label{a}\end{equation}$$

$$y\tag{*}\label{t}$$

$$\begin{align}p\notag\\q\label{b}\end{align}$$`;
  const { outputs, builder } = starter({ "site/a.md": source, "site/b.md": "$\\R_1 \\Zz$" });
  const html = readHtml((await outputs())["/a/"]);
  expect(html.find("p a").map((link) => link.get("href") + link.text)).toEqual(["#b(2)", "#a1", "#t(*)"]);
  expect(builder.warnings.map(({ file, message }) => `${file} ${message}`).sort()).toEqual([
    expect.stringMatching(/a\.md .*label "none"/),
    expect.stringMatching(/b\.md .*shows as written/),
  ]);
});

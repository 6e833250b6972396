import { PNG, page } from "./site.ts";

const LONG = ["One", "Two", "Three"]
  .map((name) => `## ${name}\n\n${"Some words here. ".repeat(90)}`)
  .join("\n\n");

/** A site that reaches every branch of the themes' partials. */
export const richSite = (theme) => ({
  "data/site.yaml": `theme: ${theme}
title: Rich & "quoted"
description: It's plain
url: https://example.com
languages: [en, fr]
logo: /logo.png
image: /logo.png
accent: teal
stylesheet: [/my.css, "https://example.com/a.css"]
author: { name: The editors, url: /about/ }
social: [https://github.com/example]
editUrl: https://example.com/edit
${theme === "docs" ? "footer: Made *here*\nmenu: [{ label: Team, url: team/a.md }]" : ""}`,
  "data/authors.yaml": "guest: { name: A guest, url: /guest/ }",
  "public/logo.png": PNG,
  "public/my.css": "a{color:red}",
  "site/about.md": page("editUrl: false\ntoc: true", "# About\n\n## With [a link](/)\n\n> [!NOTE]\n> Noted"),
  "site/blog/a.png": PNG,
  "site/blog/one.md": page(
    "date: 2020-01-01\nupdated: 2021-01-01\ntags: [Go]\ncover: { image: a.png, alt: Alt, caption: Cap }\nauthors: [guest, Nobody]",
    `${LONG}\n\n![Alt](/logo.png "A <title>")`,
  ),
  "site/blog/two.md": page("date: 2021-02-01\ntags: [Go]\nimage: a.png\ndescription: Second", "![](a.png)"),
  "site/blog/three.md": page("date: 2021-03-01\ntags: [Go]\ncover: https://example.com/c.jpg\nprivate: true"),
  "site/guide/index.md": "# Guide",
  "site/guide/step one.md": "## First",
  "site/start.md": page("hero: { tagline: Hi, image: blog/a.png, actions: [{ label: Go, url: about.md }] }"),
  "site/team/a.md": page("private: true", "Secret"),
  "site/fr/about.md": "# À propos",
});

// The libraries that most builds load with `lazy()`. The launcher puts this file into a project's script, so that their
// compiled code is kept with the rest. It is never run by itself.
import { LIBRARIES } from "../../lib/util/lazy.ts";

Object.assign(globalThis, {
  [LIBRARIES]: {
    acorn: () => require("acorn"),
    "entities/decode": () => require("entities/decode"),
    "fast-glob": () => require("fast-glob"),
    "gray-matter": () => require("gray-matter"),
    "markdown-it": () => require("markdown-it"),
    "markdown-it-deflist": () => require("markdown-it-deflist"),
    picomatch: () => require("picomatch"),
    postcss: () => require("postcss"),
    "postcss-value-parser": () => require("postcss-value-parser"),
    temml: () => require("temml"),
    yaml: () => require("yaml"),
    "highlight.js/lib/core": () => require("highlight.js/lib/core"),
    "highlight.js/lib/languages/javascript": () => require("highlight.js/lib/languages/javascript"),
    "highlight.js/lib/languages/typescript": () => require("highlight.js/lib/languages/typescript"),
    "highlight.js/lib/languages/xml": () => require("highlight.js/lib/languages/xml"),
    "highlight.js/lib/languages/css": () => require("highlight.js/lib/languages/css"),
    "highlight.js/lib/languages/graphql": () => require("highlight.js/lib/languages/graphql"),
    "highlight.js/lib/languages/bash": () => require("highlight.js/lib/languages/bash"),
    "highlight.js/lib/languages/shell": () => require("highlight.js/lib/languages/shell"),
    "highlight.js/lib/languages/json": () => require("highlight.js/lib/languages/json"),
    "highlight.js/lib/languages/ini": () => require("highlight.js/lib/languages/ini"),
    "highlight.js/lib/languages/diff": () => require("highlight.js/lib/languages/diff"),
    "highlight.js/lib/languages/plaintext": () => require("highlight.js/lib/languages/plaintext"),
    "highlight.js/lib/languages/python": () => require("highlight.js/lib/languages/python"),
    "highlight.js/lib/languages/rust": () => require("highlight.js/lib/languages/rust"),
    "highlight.js/lib/languages/go": () => require("highlight.js/lib/languages/go"),
    "highlight.js/lib/languages/yaml": () => require("highlight.js/lib/languages/yaml"),
    "highlight.js/lib/languages/ruby": () => require("highlight.js/lib/languages/ruby"),
  },
});

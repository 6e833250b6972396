import type { AtRule, Declaration, Rule } from "postcss";
import { lazy } from "../../../lib/internal.ts";

const postcss = lazy<typeof import("postcss").default>("postcss", import.meta.url);
const lightningcss = lazy<typeof import("lightningcss")>("lightningcss", import.meta.url);

/** Text in which every space counts. An escape owns the space that ends it. */
const LITERAL = String.raw`"(?:[^"\\]|\\[\s\S])*"|'(?:[^'\\]|\\[\s\S])*'|\burl\([^"')]*\)|\\[0-9a-f]{1,6}\s?|\\[\s\S]|\/\*[\s\S]*?\*\/`;
const SPACE = "[\\t\\n\\f\\r ]";
const squeezer = (marks: string): ((text: string) => string) => {
  const pattern = new RegExp(
    `(${LITERAL})|${SPACE}*([${marks}])${SPACE}*|(\\()${SPACE}+|${SPACE}+(\\))|${SPACE}+`,
    "gi",
  );
  return (text) =>
    text.replace(
      pattern,
      (_, literal, mark, opening, closing) => literal ?? mark ?? opening ?? closing ?? " ",
    );
};
const inSelector = squeezer(",>");
const inValue = squeezer(",");
const inQuery = squeezer(",:");

/**
 * Removes comments and spaces, and nothing that a browser could tell. No declaration is dropped, merged or moved,
 * since which of them counts depends on the browser. Throws for a sheet with a syntax error.
 */
export function minifyCss(css: string, filename: string): string {
  // Only a full parser notices the hacks that rest on a syntax error, which must stay as they are.
  lightningcss().transform({ filename, code: Buffer.from(css) });
  const root = postcss().parse(css, { map: false });
  root.raws = { after: "" };
  root.walk((node) => {
    if (node.type === "comment") {
      if (node.text.startsWith("!")) node.raws.before = "";
      else node.remove();
    } else if (node.type === "decl") minifyDeclaration(node);
    else minifyHead(node);
  });
  return root.toString();
}

/** Rewrites a sheet for the oldest version of each browser: lowers nesting and newer syntax, adds prefixes, and minifies. */
export function compileCss(
  css: string,
  filename: string,
  browsers: Record<string, number | undefined>,
): string {
  // The library takes a version as one number, with a byte for each of its three parts.
  const encoded = (version: number): number =>
    (Math.floor(version) << 16) | (Number(String(version).split(".")[1] ?? 0) << 8);
  const targets = Object.fromEntries(
    Object.entries(browsers).flatMap(([name, version]) => (version ? [[name, encoded(version)]] : [])),
  );
  return String(lightningcss().transform({ filename, code: Buffer.from(css), targets, minify: true }).code);
}

function minifyDeclaration(node: Declaration): void {
  node.raws.before = "";
  // A custom property's value is its text, and it may be empty on purpose.
  if (node.variable) {
    if (node.value.trim()) node.raws.between = ":";
    return;
  }
  const value = inValue(node.raws.value?.raw ?? node.value).replace(/(?<!\\[0-9a-f]{0,6}) $/i, "");
  node.value =
    /color$/i.test(node.prop) && /^#([\da-f]{3}){1,2}$/i.test(value) ? shortestColour(value) : value;
  node.raws = { before: "", between: ":", important: "!important" };
}

function minifyHead(node: Rule | AtRule): void {
  if (node.type === "rule") node.selector = inSelector(node.raws.selector?.raw ?? node.selector);
  else node.params = (/^media$/i.test(node.name) ? inQuery : inValue)(node.raws.params?.raw ?? node.params);
  node.raws = {
    before: "",
    between: "",
    after: "",
    semicolon: false,
    afterName: node.type === "atrule" && node.params ? " " : "",
  };
}

/** An opaque hex colour is the one value that has an exact shorter spelling. */
function shortestColour(hex: string): string {
  const { code } = lightningcss().transformStyleAttribute({
    code: Buffer.from(`color:${hex}`),
    minify: true,
  });
  return String(code).slice("color:".length);
}

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { minifyCss } from "../../plugins/assets/minifyCss/minify.ts";
import { openTab } from "../support/browser.ts";
import { REPOSITORY } from "../support/project.ts";

const SHEETS = [
  "bootstrap/dist/css/bootstrap.css",
  "bulma/css/bulma.css",
  "@picocss/pico/css/pico.css",
  "highlight.js/styles/github.css",
];
const ELEMENTS =
  "<h1>a</h1><p><a href=#>a</a><code>a</code></p><input><input type=checkbox checked><select></select><button>a</button><progress></progress><table><tr><td>a</table>";

test.each(SHEETS)(
  "minifying %s changes no rule that Chromium reads, and no style that it computes",
  async (name) => {
    const css = readFileSync(join(REPOSITORY, "node_modules", name), "utf8");
    const minified = minifyCss(css, name);
    const classes = [...new Set(css.match(/(?<=\.)[a-z][\w-]+(?=[ ,:.])/g))].filter(
      (_, index, all) => index % Math.ceil(all.length / 150) === 0,
    );
    const { tab } = await openTab();
    const read = async (text) => {
      await tab.setContent(
        `<style>${text}</style><style>*, ::before, ::after { animation-play-state: paused !important }</style>${ELEMENTS}${classes.map((one) => `<div class="${one}">a</div>`).join("")}`,
      );
      return tab.evaluate(() => {
        const names = [...getComputedStyle(document.body)].filter((property) => !property.startsWith("--"));
        const outline = (rule) => [
          rule.selectorText ?? rule.media?.mediaText,
          [...(rule.style ?? [])],
          [...(rule.cssRules ?? [])].map(outline),
        ];
        const computed = [...document.body.querySelectorAll("*")].flatMap((element) =>
          [null, "::before"]
            .map((part) => getComputedStyle(element, part))
            .map((style) => names.map((property) => style.getPropertyValue(property)).join()),
        );
        return [
          ...[...document.styleSheets[0].cssRules].map((rule) => JSON.stringify(outline(rule))),
          ...computed,
        ];
      });
    };
    expect(await read(minified)).toEqual(await read(css));
    expect(minified.length).toBeLessThan(css.length * 0.95);
  },
);

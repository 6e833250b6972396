import type { HLJSApi } from "highlight.js";
import type MarkdownIt from "markdown-it";
import { lazy } from "../../../lib/internal.ts";
import { readFenceInfo } from "../markdown/fenceInfo.ts";

export const url: string = import.meta.url;
const load = <Module>(name: string): Module => lazy<Module>(name, url)();

/** Five short classes in place of highlight.js's dozens. */
const CLASSES: [name: string, scopes: RegExp][] = [
  ["k", /^hljs-(keyword|built_in|type|name|selector-tag|meta|deletion)\b/],
  ["s", /^hljs-(string|regexp|addition)\b/],
  ["c", /^hljs-(comment|quote)\b/],
  ["n", /^hljs-(number|literal|symbol)\b/],
  ["t", /^hljs-(title|attr|attribute|section|selector-\w+)\b/],
];

/**
 * Loading every grammar takes a fifth of a second, so the usual names get a small set. A set holds all that its
 * grammars embed, and never grows, so a result can't depend on which page came first.
 */
const SETS: [names: RegExp, grammars: string][] = [
  [/^(jsx?|javascript|[mc]js|tsx?|typescript|html|xml|svg|css)$/, "javascript typescript xml css graphql"],
  [
    /^(sh|bash|zsh|shell|console|json|toml|ini|diff|text|txt|plaintext)$/,
    "bash shell json ini diff plaintext",
  ],
  [/^(py|python|rs|rust|go)$/, "python rust go"],
  [/^(ya?ml|rb|ruby)$/, "yaml ruby"],
];
const instances = new Map<string, HLJSApi>();

/** A highlighter that knows the language, if highlight.js does. */
export function highlighterFor(language: string): HLJSApi | undefined {
  const grammars = SETS.find(([names]) => names.test(language.toLowerCase()))?.[1] ?? "";
  let instance = instances.get(grammars);
  if (!instance) {
    instance = grammars
      ? load<HLJSApi>("highlight.js/lib/core").newInstance()
      : load<HLJSApi>("highlight.js");
    for (const name of grammars.split(" ").filter(Boolean))
      instance.registerLanguage(name, load(`highlight.js/lib/languages/${name}`));
    instances.set(grammars, instance);
  }
  return instance.getLanguage(language) && instance;
}

export default function highlight(md: MarkdownIt): void {
  const shortNames = new Map<string, string>();
  md.options.highlight = (code, info) => {
    const { language } = readFenceInfo(info);
    const value =
      language && highlighterFor(language)?.highlight(code, { language, ignoreIllegals: true }).value;
    const kept: boolean[] = [];
    return (value || "").replace(/<span class="([^"]*)">|<\/span>/g, (tag, scope?: string) => {
      if (scope === undefined) return kept.pop() ? tag : "";
      const name = shortNames.get(scope) ?? CLASSES.find(([, scopes]) => scopes.test(scope))?.[0] ?? "";
      shortNames.set(scope, name);
      kept.push(name !== "");
      return name && `<span class="${name}">`;
    });
  };
}

import { createRequire } from "node:module";
import type { HLJSApi } from "highlight.js";
import * as z from "zod";
import { BuildError, type Plugin, type SiteBuilder } from "../lib/index.ts";
import { strict } from "../lib/schema.ts";
import { Configurable } from "./support/settings.ts";

const require = createRequire(import.meta.url);

const schema = strict({
  /** highlight.js languages to load besides its common ones, such as `elixir`. */
  languages: z.array(z.string().regex(/^[\w-]+$/)).default([]),
});
export type HighlightOptions = z.input<typeof schema>;

/** Five short classes in place of highlight.js's dozens. */
const CLASSES: [name: string, scopes: RegExp][] = [
  ["k", /^hljs-(keyword|built_in|type|name|selector-tag|meta|deletion)\b/],
  ["s", /^hljs-(string|regexp|addition)\b/],
  ["c", /^hljs-(comment|quote)\b/],
  ["n", /^hljs-(number|literal|symbol)\b/],
  ["t", /^hljs-(title|attr|attribute|section|selector-\w+)\b/],
];

/** Colours fenced code at build time. Code in a language it does not know is left plain. */
export class HighlightPlugin extends Configurable<typeof schema> implements Plugin {
  readonly version = "1.0.0";
  #loaded: HLJSApi | undefined;

  constructor(options: HighlightOptions = {}) {
    super("highlight", schema, options);
  }

  protected override setUp(builder: SiteBuilder): void {
    for (const name of this.settings.languages) {
      try {
        this.#library().registerLanguage(name, require(`highlight.js/lib/languages/${name}`));
      } catch {
        throw new BuildError({
          message: `plugins.highlight.languages: there is no language "${name}"`,
          hint: "Use highlight.js's full name for it.",
        });
      }
    }
    builder.useMarkdown((md) => md.set({ highlight: (code, language) => this.#highlight(code, language) }));
  }

  #library(): HLJSApi {
    this.#loaded ??= require("highlight.js/lib/common") as HLJSApi;
    return this.#loaded;
  }

  #highlight(code: string, language: string): string {
    if (!language || !this.#library().getLanguage(language)) return "";
    const kept: boolean[] = [];
    const { value } = this.#library().highlight(code, { language, ignoreIllegals: true });
    return value.replace(/<span class="([^"]*)">|<\/span>/g, (tag, scope?: string) => {
      if (scope === undefined) return kept.pop() ? tag : "";
      const name = CLASSES.find(([, scopes]) => scopes.test(scope))?.[0];
      kept.push(name !== undefined);
      return name ? `<span class="${name}">` : "";
    });
  }
}

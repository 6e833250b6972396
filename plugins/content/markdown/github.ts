import { alert } from "@mdit/plugin-alert";
import { tasklist } from "@mdit/plugin-tasklist";
import type MarkdownIt from "markdown-it";
import type { RuleCore } from "markdown-it/lib/parser_core.mjs";
import cjkFriendly from "markdown-it-cjk-friendly";
import { full as emojiCodes } from "markdown-it-emoji";
import { lazy } from "../../../lib/internal.ts";
import { containers } from "./containers.ts";
import { fences } from "./fences.ts";
import { math } from "./math.ts";

export const url: string = import.meta.url;

export interface Extras {
  smartQuotes: boolean;
  math: boolean;
  emoji: boolean;
  linkify: boolean;
  definitionLists: boolean;
}

const CUSTOM_ID = /\s*(?<!\\)\{:?\s*#([^\s{}]+)\s*\}$/;

/** What GitHub and the documentation generators add to CommonMark. */
export default function github(md: MarkdownIt, extras: Extras): void {
  // These libraries' types name markdown-it's CommonJS types, which differ from the module's.
  const use = (plugin: unknown, ...options: unknown[]): unknown => md.use(plugin as never, ...options);
  use(cjkFriendly);
  use(tasklist, { label: false });
  use(alert, { deep: true });
  if (extras.definitionLists) use(lazy("markdown-it-deflist", import.meta.url)());
  containers(md);
  fences(md, extras.math);
  md.core.ruler.before("inline", "custom_ids", customIds);
  md.renderer.rules.checkbox_input = (tokens, index) =>
    `<input type="checkbox" disabled${tokens[index]?.attrGet("checked") === null ? ' aria-label="To do"' : ' checked aria-label="Done"'}>`;

  if (extras.math) math(md);
  if (extras.smartQuotes) md.set({ typographer: true }).enable("smartquotes");
  if (extras.linkify) bareLinks(md);
  if (extras.emoji) {
    use(emojiCodes, { shortcuts: {} });
    onlyWhere(md, "emoji", /:[\w+-]+:/);
  }
}

const customIds: RuleCore = ({ tokens }) => {
  for (let index = 1; index < tokens.length; index++) {
    const open = tokens[index - 1];
    const inline = tokens[index];
    const found = open?.type === "heading_open" && CUSTOM_ID.exec(inline?.content ?? "");
    if (!found || !inline) continue;
    open.attrSet("id", found[1] ?? "");
    inline.content = inline.content.slice(0, found.index);
  }
};

/** Only with a scheme or `www.`, since `README.md` and `main.rs` are host names too. */
function bareLinks(md: MarkdownIt): void {
  md.set({ linkify: true }).enable("linkify");
  md.linkify
    .set({ fuzzyLink: false })
    // For email addresses. The library knows only the oldest endings.
    .tlds("[a-z]{3,24}", true)
    .add("//", null)
    .add("www.", {
      validate: (text, at, self) => {
        const length = self.testSchemaAt(`http://${text.slice(at)}`, "http:", 5);
        return length && length - 2;
      },
      normalize: (match) => {
        match.url = `https://${match.url}`;
      },
    });
  // In `~~https://a.example~~`, the marks at the end are not part of the link.
  const linkify = md.linkify as unknown as { matchAtStart(text: string): { url: string } | null };
  const matchAtStart = linkify.matchAtStart.bind(linkify);
  linkify.matchAtStart = (text) => {
    const match = matchAtStart(text);
    return match && Object.assign(match, { url: match.url.replace(/(?:~~|__?)[.,;:!?]*$/, "") });
  };
  onlyWhere(md, "linkify", /www\.|@|:\/\//i);
}

/** Skips a costly rule on pages that can't need it. */
function onlyWhere(md: MarkdownIt, name: string, sign: RegExp): void {
  const { __rules__: all } = md.core.ruler as unknown as { __rules__: { name: string; fn: RuleCore }[] };
  const rule = all.find((entry) => entry.name === name)?.fn;
  md.core.ruler.at(name, (state) => sign.test(state.src) && rule?.(state));
}

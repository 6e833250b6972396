// How each generator writes a tag in a page's text.

/** A tag, in any dialect. */
export interface Tag {
  /** `value` is `{{ a | b }}`, with all of that as its name. */
  kind: "open" | "close" | "single" | "value";
  name: string;
  /** All that follows the name. */
  rest: string;
}

export interface Dialect {
  /** Matches a tag, or a whole block whose content is literal. */
  pattern: RegExp;
  /** A tag, or the text that stands for it even inside code. */
  read(match: string): Tag | string | undefined;
  /** Whether a name is of the template language itself. */
  isLogic(name: string): boolean;
}

const LOGIC =
  /^(if|elsif|elif|elseif|else|unless|for|case|when|assign|capture|set|break|continue|cycle|tablerow|increment|decrement|liquid|echo|macro|call|filter|import|from|extends|block|asyncEach)$/;

function tagOf(inner: string, closing: RegExp): Tag {
  const [, name = "", rest = ""] = /^\s*(\/?\s*[\w./-]*[\w])([\s\S]*)$/.exec(inner) ?? [];
  return closing.test(name)
    ? { kind: "close", name: name.replace(closing, ""), rest }
    : { kind: "open", name, rest: rest.trim() };
}

export const DIALECTS: Record<"liquid" | "hugo" | "zola", Dialect> = {
  // Nunjucks is written alike.
  liquid: {
    pattern:
      /\{%-?\s*(raw|comment)\s*-?%\}[\s\S]*?\{%-?\s*end\1\s*-?%\}|\{%[\s\S]*?%\}|\{\{[\s\S]*?\}\}|\{#\s[\s\S]*?#\}/g,
    read(match) {
      const raw = /^\{%-?\s*raw\s*-?%\}([\s\S]*)\{%.*%\}$/.exec(match)?.[1];
      if (raw !== undefined) return raw.startsWith("\n") && raw.endsWith("\n") ? raw.slice(1, -1) : raw;
      if (/^\{(#|%-?\s*comment)/.test(match)) return { kind: "open", name: "comment", rest: match };
      const inner = match.replace(/^\{[{%]-?|-?[%}]\}$/g, "");
      const quoted = /^\s*(["'])([^"']*)\1\s*$/.exec(inner)?.[2];
      return match[1] === "{"
        ? (quoted ?? { kind: "value", name: inner.trim(), rest: "" })
        : tagOf(inner, /^end/);
    },
    isLogic: (name) => LOGIC.test(name),
  },
  hugo: {
    pattern: /\{\{([<%])\/\*[\s\S]*?\*\/[>%]\}\}|\{\{[<%](?:"(?:[^"\\]|\\.)*"|`[^`]*`|[^"`])*?[>%]\}\}/g,
    read: (match) =>
      match[3] === "/" && match[4] === "*"
        ? match.replace("/*", "").replace(/\*\/(?=.{3}$)/, "")
        : tagOf(match.slice(3, -3).replace(/\s\/\s*$/, ""), /^\/\s*/),
    isLogic: () => false,
  },
  zola: {
    pattern:
      /\{%-?\s*raw\s*-?%\}[\s\S]*?\{%-?\s*endraw\s*-?%\}|\{[{%]\/\*[\s\S]*?\*\/[%}]\}|\{[{%]-?\s*\w+\([\s\S]*?\)\s*-?[%}]\}|\{%-?\s*end\s*-?%\}/g,
    read(match) {
      if (/^\{%-?\s*raw/.test(match)) return DIALECTS.liquid.read(match);
      if (match[2] === "/") return match.replace("/*", "").replace(/\*\/(?=.{2}$)/, "");
      const tag = tagOf(match.replace(/^\{[{%]-?|-?[%}]\}$/g, ""), /^end$/);
      // Only the form with a percent sign has a body, and its end has no name.
      return { ...tag, rest: tag.rest.slice(1, -1), ...(match[1] === "{" && { kind: "single" as const }) };
    },
    isLogic: () => false,
  },
};

const ARGUMENT =
  /(?:([\w-]+)\s*[=:]\s*(?!\/))?(?:"((?:[^"\\]|\\.)*)"|'([^']*)'|`([^`]*)`|((?:\{\{.*?\}\}|[^\s,])+))/g;

/** A tag's arguments: those with names, and the rest in order. */
export function argumentsOf(rest: string): { named: Record<string, string>; ordered: string[] } {
  const found = [...rest.matchAll(ARGUMENT)].map(
    ([, name, quoted, ...others]) => [name, quoted?.replace(/\\(["\\])/g, "$1") ?? others.join("")] as const,
  );
  return {
    named: Object.fromEntries(found.filter(([name]) => name)),
    ordered: found.flatMap(([name, value]) => (name ? [] : value)),
  };
}

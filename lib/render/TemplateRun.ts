import type { Document } from "../load/document.ts";
import { placeOfKey } from "../site/Includes.ts";
import { limits } from "../util/limits.ts";
import {
  BuildError,
  isBuildError,
  messageOf,
  type Place,
  type Problem,
  problemsOf,
  refuse,
} from "../util/problems.ts";
import { suggest } from "../util/suggest.ts";
import { clone, type Data, put } from "../util/values.ts";
import { CONFIG, type CompiledTemplate, type Host, type Run } from "./eta.ts";
import type { ProtectedHtml } from "./ProtectedHtml.ts";
import { PATH, slipIn } from "./slips.ts";
import type { TemplateScope } from "./TemplateScope.ts";

export interface Template extends CompiledTemplate {
  file: string;
  firstLine: number;
  warnings: Problem[];
}

interface LayoutRequest {
  name: string;
  place: Place;
}

/** What a template passes to the layout around it. */
export interface LayoutInput {
  /** From a call of `layout()`. */
  layout?: LayoutRequest;
  /** What it set on `it`, or passed to `layout()`. */
  variables: Data;
  blocks: Run["blocks"];
}

export interface Rendered {
  text: string;
  layoutInput?: LayoutInput;
}

/** Runs the templates of one page, following their `include()` and `layout()` calls. */
export class TemplateRun {
  readonly #scope: TemplateScope;
  readonly #helpers: Data;
  readonly #load: (document: Document) => Template;
  #depth = 0;

  constructor(scope: TemplateScope, helpers: Data, load: (document: Document) => Template) {
    this.#scope = scope;
    this.#helpers = helpers;
    this.#load = load;
  }

  /** Runs a body. Its layout is left for later, since Markdown comes between. */
  body(template: Template, protectedHtml?: ProtectedHtml): Rendered {
    const given = this.#scope.variables();
    const { text, layoutInput } = this.#run(template, { ...given }, {}, protectedHtml);
    const changed = Object.entries(layoutInput.variables).filter(
      ([key, value]) => key !== "body" && value !== (Object.hasOwn(given, key) ? given : this.#helpers)[key],
    );
    // Only plain values can be kept in the cache.
    if (changed.some(([, value]) => Object(value) === value)) this.#scope.volatile = true;
    return layoutInput.layout || changed.length
      ? { text, layoutInput: { ...layoutInput, variables: Object.fromEntries(changed) } }
      : { text };
  }

  layouts(text: string, layoutInput: LayoutInput): string {
    return this.#wrap(text, {
      ...layoutInput,
      variables: { ...this.#scope.variables(), ...layoutInput.variables },
    });
  }

  #wrap(inner: string, { layout, variables, blocks }: LayoutInput, chain: string[] = []): string {
    if (!layout) return inner;
    const document = this.#find("layout", layout.name, layout.place);
    const { filePath, frontmatter } = document;
    if (chain.includes(filePath)) {
      const message = `layouts form a cycle: ${[...chain, filePath].join(" → ")}`;
      refuse(message, "The outermost layout must name no other.", layout.place);
    }
    for (const key of ["private", "draft"]) {
      if (frontmatter[key] && this.#scope.page.frontmatter[key] === undefined) {
        const message = `${filePath} sets "${key}", which can't reach a page through layout()`;
        refuse(message, "Name the layout in front matter instead.", layout.place);
      }
    }
    const it = fillIn(
      joined(this.#helpers, variables, { content: inner, body: inner }),
      frontmatter,
      this.#helpers,
    );
    const { text, layoutInput } = this.#run(this.#load(document), it, blocks);
    if (frontmatter.layout)
      layoutInput.layout ??= { name: frontmatter.layout, place: placeOfKey(document, "layout") };
    return this.#wrap(text, { ...layoutInput, blocks: { ...layoutInput.blocks, ...blocks } }, [
      ...chain,
      filePath,
    ]);
  }

  #include(name: string, own: Data, given: Data | undefined, blocks: Run["blocks"], place: Place): string {
    const document = this.#find("partial", name, place);
    if (++this.#depth > limits.includeDepth) {
      const message = `includes nest deeper than the limit of ${limits.includeDepth}`;
      refuse(message, `See whether ${document.filePath} includes itself without end.`, place);
    }
    const template = this.#load(document);
    const needsCopy = given || template.mayChangeIt || document.head;
    const it = needsCopy
      ? fillIn(joined(this.#helpers, own, given), document.frontmatter, this.#helpers)
      : own;
    const { text, layoutInput } = this.#run(template, it, blocks);
    const wrapped = this.#wrap(text, layoutInput);
    this.#depth--;
    return wrapped;
  }

  #find(role: "layout" | "partial", name: string, place: Place): Document {
    return this.#scope.include(role, String(name), place);
  }

  #run(
    template: Template,
    it: Data,
    blocks: Run["blocks"],
    protectedHtml?: ProtectedHtml,
  ): Required<Rendered> {
    const scope = this.#scope;
    scope.volatile ||= template.volatile;
    for (const warning of template.warnings) scope.warnings.push(warning);
    // Inherited, so that a copy of `it` need not hold them.
    if (Object.getPrototypeOf(it) !== this.#helpers) Object.setPrototypeOf(it, this.#helpers);
    if (template.mayCopyIt) fillIn(it, this.#helpers);
    const missing = (path: string): undefined => {
      const hint = slipIn(it, path);
      if (hint)
        scope.warnings.push({
          ...placeIn(template, run.line),
          message: `${path} is not set, so nothing is printed`,
          hint,
          kind: "misspelt name",
        });
    };
    const run: Run = { line: 1, blocks, missing };
    let layoutInput: LayoutInput = { variables: it, blocks: {} };
    const render = (name: string, variables: Data, caller: Run): string => {
      if (caller === run) return this.#include(name, variables, {}, blocks, placeIn(template, run.line));
      const place = placeIn(template, template.layoutLine);
      layoutInput = { layout: { name, place }, variables, blocks: { ...caller.blocks } };
      return String(variables.body);
    };
    const component: Host["component"] = (name, given, content) => {
      const wrapped = typeof given === "function" ? given : content;
      const output = run.output ?? { res: "" };
      const place = placeIn(template, run.line);
      const sofar = output.res;
      output.res = "";
      wrapped?.();
      const inner = output.res;
      const runPartial = (content: string): string =>
        this.#include(name, it, { ...given, content, body: content }, blocks, place);
      output.res =
        sofar +
        (protectedHtml?.component(runPartial, inner, sofar.slice(sofar.lastIndexOf("\n") + 1)) ??
          runPartial(inner));
    };
    const host: Host = {
      config: CONFIG,
      render,
      include: (name, own, given) => this.#include(name, own, given, blocks, placeIn(template, run.line)),
      component,
      protect: (text) => (protectedHtml && typeof text === "string" ? protectedHtml.partial(text) : text),
    };
    try {
      return { text: template.execute(host, it, run), layoutInput };
    } catch (error) {
      const place = placeIn(template, run.line);
      if (isBuildError(error)) throw new BuildError(problemsOf(error, place));
      const unknown = /^(?:Can't find variable: (\S+)|(\S+) is not defined)$/
        .exec(messageOf(error))
        ?.slice(1)
        .join("");
      const hint = unknown
        ? this.#hintFor(unknown)
        : (template
            .codeAt(run.line)
            .match(PATH)
            ?.map((path) => slipIn(it, path))
            .find(Boolean) ??
          `Check the values used here when ${scope.page.filePath} is built. For one that may be missing, write a?.b.`);
      throw new BuildError({ ...place, message: `template error: ${messageOf(error)}`, hint });
    }
  }

  #hintFor(unknown: string): string {
    const near = suggest(unknown, Object.keys(this.#helpers));
    return near
      ? `Did you mean "${near}"?`
      : "Front matter and data are on `it`: it.title, it.data.site. A helper comes from a plugin, such as those of plugins.standard().";
  }
}

/** `{ ...own, ...given }`, as an heir of `helpers`. */
function joined(helpers: Data, own: Data, given: Data | undefined): Data {
  const isPlain = !Object.hasOwn(own, "__proto__") && !(given && Object.hasOwn(given, "__proto__"));
  return Object.setPrototypeOf(isPlain ? Object.assign({ ...own }, given) : { ...own, ...given }, helpers);
}

/** Gives `it` those of `defaults` that it lacks and won't inherit, such as a template's own front matter. */
function fillIn(it: Data, defaults: Data, inherited: Data = {}): Data {
  for (const key in defaults) {
    if (!Object.hasOwn(it, key) && !Object.hasOwn(inherited, key)) put(it, key, clone(defaults[key]));
  }
  return it;
}

/** A template with no file, such as a permalink, leaves the place to its caller. */
export function placeIn({ file, firstLine }: Pick<Template, "file" | "firstLine">, line = 1): Place {
  return file ? { file, line: firstLine - 1 + line } : { line: undefined };
}

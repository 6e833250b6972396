import { allowsExpressions, isCode, type Placeholders } from "../live/Placeholders.ts";
import { type Prepared, prepareSource } from "../live/prepare.ts";
import type { Document } from "../load/document.ts";
import type { Markdown } from "../markdown/Markdown.ts";
import { isMarkdown } from "../Page.ts";
import { BuildError, problemsOf } from "../problems.ts";
import { type Data, memo } from "../values.ts";
import { compileEta } from "./eta.ts";
import { Shield } from "./Shield.ts";
import { type Handover, placeIn, type Rendered, type Template, TemplateRun } from "./TemplateRun.ts";
import type { TemplateContext, TemplateScope } from "./TemplateScope.ts";

/** A function that templates can call, by its name alone or on `it`. */
export type Helper = (this: TemplateContext, ...args: never[]) => unknown;

/** Compiles bodies, layouts and partials, and keeps what it compiled. */
export class Templates {
  readonly #markdown: Markdown;
  readonly #placeholders: Placeholders;
  readonly #helpers = new Map<string, { helper: Helper; pure: boolean }>();
  #compiled = { live: new WeakMap<Document, Template>(), literal: new WeakMap<Document, Template>() };
  #permalinks = new Map<string, Template>();

  constructor(markdown: Markdown, placeholders: Placeholders) {
    this.#markdown = markdown;
    this.#placeholders = placeholders;
  }

  addHelper(name: string, helper: Helper, pure: boolean): void {
    if (
      !/^[a-z_$][\w$]*$/i.test(name) ||
      ["it", "options", "asset", "include", "layout", "block"].includes(name)
    ) {
      throw new Error(`"${name}" can't be a helper's name`);
    }
    this.#helpers.set(name, { helper, pure });
    this.#compiled = { live: new WeakMap(), literal: new WeakMap() };
    this.#permalinks = new Map();
  }

  permalink(scope: TemplateScope, source: string): string {
    const template = memo(this.#permalinks, source, () =>
      this.#compile({ text: source, warnings: [] }, "", 1, false),
    );
    return this.#start(scope).body(template).text;
  }

  /** Eta, then Markdown. */
  body(scope: TemplateScope): Rendered {
    const { page } = scope;
    const { template, templateInCode } = page.frontmatter;
    const markdown = isMarkdown(page.filePath);
    const shield = markdown ? new Shield((text) => this.#markdown.render(text, page)) : undefined;
    let rendered: Rendered = { text: page.content };
    if (page.content.includes("<%") || page.content.includes("${")) {
      const prepared = prepareSource(page.content, {
        file: page.filePath,
        firstLine: page.contentLine,
        eta: template === false ? "nowhere" : templateInCode ? "everywhere" : "outside code",
        placeholders: allowsExpressions(page) ? this.#placeholders : undefined,
        openersInCode: markdown ? this.#markdown.openersInCode(page.content) : undefined,
      });
      if (prepared.isTemplate) {
        const compiled = this.#compile(prepared, page.filePath, page.contentLine);
        rendered = this.#start(scope).body(compiled, shield);
      } else {
        rendered = { text: prepared.text };
        scope.warnings.push(...prepared.warnings);
      }
    }
    return shield ? { ...rendered, text: shield.lift(this.#markdown.render(rendered.text, page)) } : rendered;
  }

  /** Wraps `page.output` in its layouts. */
  layouts(scope: TemplateScope, handover: Handover | undefined): Rendered {
    const { frontmatter, output } = scope.page;
    const layout =
      handover?.layout ?? (frontmatter.layout ? { name: frontmatter.layout, place: {} } : undefined);
    if (!layout) return { text: output };
    return { text: this.#start(scope).layouts(output, { variables: {}, blocks: {}, ...handover, layout }) };
  }

  #start(scope: TemplateScope): TemplateRun {
    const helpers: Data = { asset: (path: string) => scope.assetUrl(path) };
    let context: TemplateContext | undefined;
    for (const [name, { helper, pure }] of this.#helpers) {
      helpers[name] = (...args: never[]) => {
        scope.volatile ||= !pure;
        context ??= scope.variables();
        return helper.apply(context, args);
      };
    }
    return new TemplateRun(scope, helpers, (document) => this.#load(document, scope));
  }

  #load(document: Document, scope: TemplateScope): Template {
    const { filePath: file, bodyLine: firstLine, frontmatter, body } = document;
    const live =
      allowsExpressions(scope.page) && frontmatter.cel !== false && !isCode(file.replace(/\.eta$/i, ""));
    return memo(this.#compiled[live ? "live" : "literal"], document, () => {
      const placeholders = live ? this.#placeholders : undefined;
      return this.#compile(
        prepareSource(body, { file, firstLine, eta: "everywhere", placeholders }),
        file,
        firstLine,
      );
    });
  }

  #compile(
    { text, warnings }: Omit<Prepared, "isTemplate">,
    file: string,
    firstLine: number,
    autoEscape = true,
  ): Template {
    try {
      return {
        ...compileEta(text, ["asset", ...this.#helpers.keys()], autoEscape),
        file,
        firstLine,
        warnings,
      };
    } catch (error) {
      throw new BuildError(
        problemsOf(error).map((problem) => ({ ...problem, ...placeIn({ file, firstLine }, problem.line) })),
      );
    }
  }
}

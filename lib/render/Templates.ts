import type { Document } from "../load/document.ts";
import type { Markdown } from "../markdown/Markdown.ts";
import type { LivePlaceholders } from "../model/expressions.ts";
import { allowsExpressions, isCode, isMarkdown } from "../model/Page.ts";
import { Placeholders } from "../util/Placeholders.ts";
import { BuildError, problemsOf } from "../util/problems.ts";
import { type Data, memo } from "../util/values.ts";
import { type CompiledTemplate, compileEta } from "./eta.ts";
import type { CollectionItem } from "./PageView.ts";
import { ProtectedHtml } from "./ProtectedHtml.ts";
import { type Prepared, prepareSource } from "./prepareSource.ts";
import { type LayoutInput, placeIn, type Rendered, type Template, TemplateRun } from "./TemplateRun.ts";
import type { TemplateContext, TemplateScope } from "./TemplateScope.ts";

/** A function that templates can call, by its name alone or on `it`. */
export type Helper = (this: TemplateContext, ...args: never[]) => unknown;

/** Works out a value for the template that reads it, from that template's `it` and the helpers. */
export type Computed = (it: TemplateContext, helpers: Data) => unknown;

/** Compiles bodies, layouts and partials, and keeps what it compiled. */
export class Templates {
  readonly placeholders: LivePlaceholders = new Placeholders("live");
  readonly #markdown: Markdown;
  /** Shared by every page. Rendering is synchronous, so a helper's caller is always `#running`. */
  #helpers: Data = {
    asset: (path: string) => this.#running.assetUrl(path),
    findAsset: (path: unknown, page?: CollectionItem) => this.#running.findAsset(String(path), page),
  };
  #running!: TemplateScope;
  readonly #computed = new Map<string, Computed>();
  #compiled = { live: new WeakMap<Document, Template>(), literal: new WeakMap<Document, Template>() };
  #permalinks = new Map<string, Template>();
  /** The pages of a paginated list have one source, which is compiled once. */
  #lastBody: [text: string, CompiledTemplate] | undefined;

  constructor(markdown: Markdown) {
    this.#markdown = markdown;
  }

  addHelper(name: string, helper: Helper, pure: boolean): void {
    const isTaken = ["it", "options", "asset", "include", "layout", "block"].includes(name);
    if (isTaken || !/^[a-z_$][\w$]*$/i.test(name)) throw new Error(`"${name}" can't be a helper's name`);
    const bound = (...args: never[]): unknown => {
      this.#running.volatile ||= !pure;
      return helper.apply(this.#running.helpersContext, args);
    };
    this.#setHelpers({ ...this.#helpers, [name]: bound });
  }

  addComputed(name: string, compute: Computed): void {
    this.#computed.set(name, compute);
    this.#setHelpers({ ...this.#helpers });
  }

  /** Each `it` inherits from the helpers, so a getter there gets the `it` that was asked. Front matter of the same name wins. */
  #setHelpers(helpers: Data): void {
    for (const [name, compute] of this.#computed)
      Object.defineProperty(helpers, name, {
        get(): unknown {
          return compute(this, helpers);
        },
        set(value: unknown): void {
          Object.defineProperty(this, name, { value, enumerable: true, writable: true, configurable: true });
        },
      });
    this.#helpers = helpers;
    this.#lastBody = undefined;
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
    const protectedHtml = markdown
      ? new ProtectedHtml((text) => this.#markdown.render(text, page))
      : undefined;
    let rendered: Rendered = { text: page.content };
    if (page.content.includes("<%") || page.content.includes("${")) {
      const prepared = prepareSource(page.content, {
        file: page.filePath,
        firstLine: page.contentLine,
        eta: template === false ? "nowhere" : templateInCode ? "everywhere" : "outside code",
        placeholders: allowsExpressions(page) ? this.placeholders : undefined,
        openersInCode: markdown ? this.#markdown.openersInCode(page.content) : undefined,
      });
      if (prepared.isTemplate) {
        const { filePath: file, contentLine: firstLine } = page;
        if (this.#lastBody?.[0] !== prepared.text)
          this.#lastBody = [prepared.text, this.#compile(prepared, file, firstLine)];
        const compiled = { ...this.#lastBody[1], file, firstLine, warnings: prepared.warnings };
        rendered = this.#start(scope).body(compiled, protectedHtml);
      } else {
        rendered = { text: prepared.text };
        scope.warnings.push(...prepared.warnings);
      }
    }
    return protectedHtml
      ? { ...rendered, text: protectedHtml.lift(this.#markdown.render(rendered.text, page)) }
      : rendered;
  }

  /** Wraps `page.output` in its layouts. */
  layouts(scope: TemplateScope, input: LayoutInput | undefined): string {
    const { frontmatter, output } = scope.page;
    const layout =
      input?.layout ?? (frontmatter.layout ? { name: frontmatter.layout, place: {} } : undefined);
    return layout
      ? this.#start(scope).layouts(output, { variables: {}, blocks: {}, ...input, layout })
      : output;
  }

  #start(scope: TemplateScope): TemplateRun {
    this.#running = scope;
    return new TemplateRun(scope, this.#helpers, (document) => this.#load(document, scope));
  }

  #load(document: Document, scope: TemplateScope): Template {
    const { filePath: file, bodyLine: firstLine, frontmatter, body } = document;
    const live =
      allowsExpressions(scope.page) && frontmatter.cel !== false && !isCode(file.replace(/\.eta$/i, ""));
    return memo(this.#compiled[live ? "live" : "literal"], document, () => {
      const placeholders = live ? this.placeholders : undefined;
      const prepared = prepareSource(body, { file, firstLine, eta: "everywhere", placeholders });
      return this.#compile(prepared, file, firstLine);
    });
  }

  #compile(
    { text, warnings }: Omit<Prepared, "isTemplate">,
    file: string,
    firstLine: number,
    autoEscape = true,
  ): Template {
    try {
      return { ...compileEta(text, this.#helpers, autoEscape), file, firstLine, warnings };
    } catch (error) {
      throw new BuildError(
        problemsOf(error).map((problem) => ({ ...problem, ...placeIn({ file, firstLine }, problem.line) })),
      );
    }
  }
}

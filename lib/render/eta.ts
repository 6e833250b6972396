import { Script } from "node:vm";
import { Eta } from "eta/core";
import { messageOf, refuse } from "../util/problems.ts";
import type { Data } from "../util/values.ts";

/** The state of one run. Eta hands this same object to `render` for an `include()`, and a copy for a `layout()`. */
export interface Run {
  /** The line of the tag that is running, counted from the template's start. */
  line: number;
  blocks: Record<string, string>;
  /** The running template's output, for `component`. */
  output?: { res: string };
  /** Hears of a path that printed nothing. */
  missing?(path: string): undefined;
}

/** `this` in a compiled template, where Eta expects itself. */
export interface Host {
  config: typeof CONFIG;
  /** Eta calls this for `layout()`, and for `includeAsync()`. */
  render(name: string, variables: Data, run: Run): string;
  include(name: string, it: Data, given: Data | undefined): string;
  /** Gets what an `include()` is about to print, to hide it from Markdown. */
  protect(text: unknown): unknown;
  component(name: string, variables?: Data | (() => void), content?: () => void): void;
}

export interface CompiledTemplate {
  execute(host: Host, it: Data, run: Run): string;
  volatile: boolean;
  /** Whether it uses `it` as a whole, and so may copy it. */
  mayCopyIt: boolean;
  /** False if it surely only reads `it`, so that it needs no copy of its own. */
  mayChangeIt: boolean;
  /** Where it calls `layout()`, if it does. */
  layoutLine?: number;
  /** The code of the tags that start on a line. */
  codeAt(line: number): string;
}

export const CONFIG: Pick<Eta["config"], "escapeFunction" | "filterFunction"> = {
  escapeFunction: new Eta().config.escapeFunction,
  filterFunction: (value) => (typeof value === "string" ? value : String(value ?? "")),
};

type Block = Parameters<Eta["compileBody"]>[0][number];

/** A tag that may read the clock, the environment or chance, so that its page must be rendered on every build. */
const UNPREDICTABLE =
  /\b(?:process|performance|crypto|random|Bun|Temporal|DateTimeFormat|eval|Function|fetch|readFile\w*)\b|(?<!\bnew\s+)\bDate\b(?!\.(?:UTC|parse)\b)|\bnew\s+Date\b(?!\s*\(\s*[^\s)])/;

/** Eta's own `include` copies `it` for every partial, which was a fifth of the time that layouts took. */
const PRELUDE = "options.output=__eta;include=(name,given)=>this.include(name,it,given);";

/** Any use of `it` but to reach one of its members. */
const WHOLE_IT = /\bit\b(?!\s*(?:\??\.|\[))/;

/** Errs towards yes: `it` and then an assignment in one statement, or any of the other ways to change or hand on a property. */
const MAY_CHANGE_IT =
  /\bit\b[^;]*?(?:(?<![=!<>])=(?![=>])|<<=|>>=)|\+\+|--|\bit\s*(?:\?\.)?\[|\bit\.\w+\s*(?:\?\.)?[(`]|\b(?:delete|eval|arguments|with|layout)\b|\bfor\s*\(\s*(?!const|let|var)/;

/** A tag such as `} else {` continues the one before, so no line marker may be put between them. */
const CONTINUES = /^\s*(?:[.)\],]|(?:else|case|default|catch|finally|while)\b|$)/;

/** Compiles Eta that keeps its line breaks, prints nothing for a missing value, and knows its line as it runs. */
export function compileEta(source: string, helpers: Data, autoEscape: boolean): CompiledTemplate {
  const eta = new Eta({ autoTrim: false, autoEscape, autoFilter: true });
  // Eta's debug mode finds the lines, but the code it adds breaks `else` and `switch` across tags.
  const blocks = parse(eta.withConfig({ debug: true }) as Eta, source);
  const lined = blocks.flatMap((block, index) => withLine(checking(protecting(block)), blocks[index - 1]));
  eta.configure({ plugins: [{ processAST: () => [{ t: "e", val: PRELUDE }, ...lined] }] });
  const code = `${helpers.component ? "" : "const { component } = this;"} {${eta.compileToString("")}}`;

  let template: (this: Host, it: Data, run: Run) => string;
  try {
    // Parsed alone first, or a stray bracket could close the function around it.
    const own = new Function("it", "options", code);
    template = new Function(...Object.keys(helpers), `return ${own}`)(...Object.values(helpers));
  } catch (error) {
    refuse(
      `invalid JavaScript in a template: ${messageOf(error)}`,
      "Check that every bracket opened in a <% … %> tag is closed. To show tags as text, set template: false.",
      { line: lineOfSyntaxError(code) },
    );
  }
  // A comment's words are not code.
  const tags = blocks
    .filter((block) => typeof block !== "string")
    .filter(({ val }) => !/^\s*\/\*((?!\*\/)[\s\S])*\*\/\s*$/.test(val));
  return {
    execute: (host, it, run) => template.call(host, it, run),
    volatile: tags.some((tag) => UNPREDICTABLE.test(tag.val)),
    codeAt: (line) => tags.flatMap((tag) => (tag.lineNo === line ? tag.val : [])).join("\n"),
    mayCopyIt: tags.some((tag) => WHOLE_IT.test(tag.val)),
    mayChangeIt: tags.some((tag) => WHOLE_IT.test(tag.val) || MAY_CHANGE_IT.test(tag.val)),
    layoutLine: tags.find((tag) => tag.val.includes("layout("))?.lineNo,
  };
}

function parse(eta: Eta, source: string): Block[] {
  try {
    return eta.parse(source);
  } catch (error) {
    const [, cause = messageOf(error), line = 1] = /^(.*) at line (\d+)/.exec(messageOf(error)) ?? [];
    refuse(`${cause} in a template`, "Close it, or set template: false to show <% as text.", {
      line: Number(line),
    });
  }
}

function protecting(block: Block): Block {
  const printsPartial =
    typeof block !== "string" && block.t === "r" && /^\s*include\s*\([\s\S]*\)\s*$/.test(block.val);
  return printsPartial ? { ...block, val: `this.protect(${block.val})` } : block;
}

/** A tag that only prints a path, such as `it.title`, reports it when that is undefined. */
function checking(block: Block): Block {
  const path =
    typeof block !== "string" && block.t !== "e" && /^\s*(it(?:\??\.\w+)+)\s*$/.exec(block.val)?.[1];
  return path
    ? { ...(block as Exclude<Block, string>), val: `${path} ?? options.missing?.("${path}")` }
    : block;
}

function withLine(block: Block, previous: Block | undefined): Block[] {
  if (typeof block === "string") return [block];
  const afterCode = typeof previous === "object" && previous.t === "e";
  if (block.t === "e" && (CONTINUES.test(block.val) || (afterCode && /^\s*\}/.test(block.val))))
    return [block];
  return [{ t: "e", val: `options.line=${block.lineNo};` }, block];
}

function lineOfSyntaxError(code: string): number {
  let codeLine = Number.POSITIVE_INFINITY;
  try {
    new Script(`(function () {${code}})`, { filename: "template" });
  } catch (error) {
    codeLine = Number(/template:(\d+)/.exec((error as Error).stack ?? "")?.[1] ?? codeLine);
  }
  const before = code.split("\n").slice(0, codeLine).join("\n");
  return Number([...before.matchAll(/^options\.line=(\d+);$/gm)].at(-1)?.[1] ?? 1);
}

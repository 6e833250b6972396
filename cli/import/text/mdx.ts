// Turns MDX into our Markdown. The parser says where each piece of JSX is, and all else stays as it was written.

import { dedent, escapeHtml, isRecord, messageOf } from "../../../lib/internal.ts";
import {
  fromMarkdown,
  type MdxJsxFlowElement,
  mdxFromMarkdown,
  mdxjs,
} from "../../../plugins/shared/markdownTrees.ts";
import { exportedValue } from "../literals.ts";
import { COMPONENTS, type Props, runComponent } from "./components.ts";
import { gap, indented, inProse, type Note } from "./lines.ts";

interface Node {
  type: string;
  value?: string;
  children?: Node[];
  position?: { start: { offset?: number; column: number }; end: { offset?: number } };
}

/** What these sites allow, and plain MDX would take for code: a heading's id, a comment, a block's options, and formulas. */
const NOT_JSX =
  /\{#[^\s{}]+\}|<!--[\s\S]*?-->|(?<=^\s*:::.*)\{.*\}|\$\$[\s\S]*?\$\$|\$[^\s$`][^$\n`]*\$(?![\d{])|<(?:https?:|[\w.]+@)[^\s>]+>/gm;
const VOID = /^(img|br|hr|input|source|track|wbr|embed|col)$/;

const startOf = (node?: Node): number => node?.position?.start.offset ?? 0;
const endOf = (node?: Node): number => node?.position?.end.offset ?? 0;

/** `read` gives the text of a file that the page imports: converted if it is Markdown, and otherwise as it is. */
export function convertMdx(source: string, read: (path: string) => string | undefined, note: Note): string {
  const imports = new Map<string, string>();
  const text = inProse(source.replace(/^(`{3,})mdx-code-block\n([\s\S]*?)^\1$/gm, "$2"), (prose) =>
    prose.replace(
      /^(\s*:::+\w+(?:\[.*\])?)(\{.*\})$/gm,
      (_, head, options) => head + (note("dropped", options) ?? ""),
    ),
  );

  const evaluate = (code: string): unknown => {
    const name = code.trim().replace(/\.(src|default)$/, "");
    const path = imports.get(name) ?? /^(?:require|useBaseUrl)\(["'](.*)["']\)$/.exec(name)?.[1];
    if (path)
      return /\?raw$|^!!raw-loader!/.test(path) ? read(path.replace(/\?raw$|^!!raw-loader!/, "")) : path;
    try {
      return /^\s*\/\*[\s\S]*\*\/\s*$|^\s*$/.test(code) ? "" : exportedValue(`export default (${code}\n)`);
    } catch {
      return undefined;
    }
  };

  /** A stretch of the text, with the JSX among `nodes` replaced. */
  const write = (nodes: Node[], from: number, to: number, indent = ""): string => {
    let out = indent;
    let at = from;
    const visit = (node: Node): void => {
      if (!node.type.startsWith("mdx")) {
        node.children?.forEach(visit);
        return;
      }
      out += text.slice(at, startOf(node));
      const lead = /[^\n]*$/.exec(out.slice(-200))?.[0] ?? "";
      // A block keeps to the list item or the quote that it is in.
      out += indented(replace(node), /^[\s>*+\d.-]*/.exec(lead)?.[0].replace(/[^>\t]/g, " ") ?? "").replace(
        /^[ \t>]*/,
        "",
      );
      at = endOf(node);
    };
    nodes.forEach(visit);
    return out + text.slice(at, to);
  };

  const replace = (node: Node): string => {
    const written = text.slice(startOf(node), endOf(node));
    if (node.type === "mdxjsEsm") {
      for (const [, name = "", path = ""] of written.matchAll(/^import (\w+)\b.*? from ["'](.*)["']/gm))
        imports.set(name, path);
      return /^export /m.test(written) ? (note("dropped", written) ?? "") : "";
    }
    if (node.type.endsWith("Expression")) {
      const value = evaluate(written.slice(1, -1));
      return typeof value === "string" || typeof value === "number"
        ? String(value)
        : (note("lost", written) ?? gap(written));
    }
    const { name, attributes, children } = node as unknown as MdxJsxFlowElement;
    const first = node.children?.[0];
    const last = node.children?.at(-1);
    const lead = /\n([ \t]*)$/.exec(text.slice(Math.max(0, startOf(first) - 200), startOf(first)))?.[1];
    const inner = first ? write(children as Node[], startOf(first), endOf(last), lead) : "";
    const body = lead === undefined ? inner.replace(/\n[\s\S]*/, (rest) => dedent(rest)) : dedent(inner);
    const props: Props = {};
    for (const attribute of attributes) {
      const given = attribute.value ?? true;
      const value = typeof given === "object" ? evaluate(given.value) : given;
      if ("name" in attribute && value !== undefined) props[attribute.name] = value;
      else
        note(
          "dropped",
          `${text.slice(startOf(attribute as Node), endOf(attribute as Node))} of <${name}>`,
          written,
        );
    }
    return element(name ?? "Fragment", props, body, node.type === "mdxJsxFlowElement", written);
  };

  const element = (name: string, props: Props, body: string, isBlock: boolean, written: string): string => {
    if (/^[a-z][a-z\d-]*$/.test(name)) return html(name, props, body, isBlock);
    const partial = /\.mdx?$/.test(imports.get(name) ?? "") && read(imports.get(name) ?? "");
    if (partial) return partial;
    if (!Object.hasOwn(COMPONENTS, name)) {
      note(body.trim() ? "component" : "lost", `<${[name, ...Object.keys(props)].join(" ")}>`, written);
      const title = props.title ?? props.label;
      return [gap(name), typeof title === "string" && title && `**${title}**`, body]
        .filter(Boolean)
        .join(isBlock ? "\n\n" : " ");
    }
    const made = runComponent(COMPONENTS[name], props, body, (key) =>
      note("dropped", `${key} of <${name}>`, written),
    );
    return made.startsWith(":::") && !isBlock ? `\n${made}\n` : made;
  };

  try {
    // The mask is as long as what it hides, so that offsets hold.
    const masked = inProse(text, (prose) => prose.replace(NOT_JSX, (found) => found.replace(/[<{}]/g, "x")), {
      formulas: true,
      html: true,
    });
    const tree = fromMarkdown(masked, { extensions: [mdxjs()], mdastExtensions: [mdxFromMarkdown()] });
    return write(tree.children as Node[], 0, text.length).replace(/^\n+/, "\n");
  } catch (error) {
    note("component", `this is not valid MDX, and is kept as Markdown: ${messageOf(error)}`);
    return source;
  }
}

function html(name: string, props: Props, body: string, isBlock: boolean): string {
  const attributes = Object.entries(props).map(([key, value]) => {
    const attribute = key === "className" ? "class" : key === "htmlFor" ? "for" : key;
    const declarations =
      isRecord(value) &&
      Object.entries(value).map(
        ([property, setting]) =>
          `${property.replace(/[A-Z]/g, "-$&").toLowerCase()}: ${setting}${typeof setting === "number" && /width|height|margin|padding|size/i.test(property) ? "px" : ""}`,
      );
    return value === false
      ? ""
      : value === true
        ? ` ${attribute}`
        : ` ${attribute}="${escapeHtml(declarations ? declarations.join("; ") : String(value))}"`;
  });
  const opening = `<${name}${attributes.join("")}>`;
  if (VOID.test(name)) return opening;
  return isBlock && body.trim() && !/^(style|script|pre)$/.test(name)
    ? `${opening}\n\n${body}\n\n</${name}>\n`
    : `${opening}${body}</${name}>${name === "summary" ? "\n" : ""}`;
}

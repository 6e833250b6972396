// Reads values out of JavaScript without running it. Whatever must be computed reads as `undefined`.
import { type AnyNode, parse } from "acorn";
import { type Data, put } from "../../lib/util/values.ts";

/** Functions whose result stands for their last argument, such as `defineConfig({ … })` and `require.resolve("./a.js")`. */
const GIVES_ARGUMENT = /^(defineConfig|starlight|resolve)$/;

export function nodesOf(code: string): AnyNode[] {
  const visit = (value: unknown): AnyNode[] => {
    if (typeof value !== "object" || !value) return [];
    return [...("type" in value ? [value as AnyNode] : []), ...Object.values(value).flatMap(visit)];
  };
  return visit(
    parse(code, { ecmaVersion: "latest", sourceType: "module", allowReturnOutsideFunction: true }),
  );
}

export function literalOf(node: AnyNode | null | undefined, names: Data = {}): unknown {
  switch (node?.type) {
    case "Literal":
      return node.regex ? undefined : node.value;
    case "TemplateLiteral":
      return node.expressions.length ? undefined : node.quasis[0]?.value.cooked;
    case "Identifier":
      return Object.hasOwn(names, node.name) ? names[node.name] : undefined;
    // `process.env.URL || "https://example.com"`
    case "LogicalExpression":
      return literalOf(node.left, names) ?? literalOf(node.right, names);
    // `isPreview ? process.env.URL : "https://example.com"`
    case "ConditionalExpression":
      return literalOf(node.alternate, names) ?? literalOf(node.consequent, names);
    case "CallExpression": {
      const callee = node.callee.type === "MemberExpression" ? node.callee.property : node.callee;
      return callee.type === "Identifier" && GIVES_ARGUMENT.test(callee.name)
        ? literalOf(node.arguments.at(-1), names)
        : undefined;
    }
    case "ArrayExpression":
      return node.elements.map((element) => literalOf(element, names)).filter((value) => value !== undefined);
    case "ObjectExpression": {
      const data: Data = {};
      for (const entry of node.properties) {
        if (entry.type === "Property")
          put(
            data,
            String(entry.key.type === "Identifier" ? entry.key.name : literalOf(entry.key)),
            literalOf(entry.value, names),
          );
      }
      return data;
    }
    case "FunctionDeclaration":
    case "FunctionExpression":
    case "ArrowFunctionExpression": {
      const { body } = node;
      // A function that takes data gives a different value for each page.
      if (node.params.length) return undefined;
      return literalOf(
        body.type === "BlockStatement"
          ? body.body.find((step) => step.type === "ReturnStatement")?.argument
          : body,
        names,
      );
    }
    default:
      return undefined;
  }
}

export function constantsIn(nodes: AnyNode[]): Data {
  const names: Data = {};
  for (const node of nodes)
    if (node.type === "VariableDeclarator" && node.id.type === "Identifier")
      put(names, node.id.name, literalOf(node.init, names));
  return names;
}

/** A module's default export, or else its constants. */
export function exportedValue(code: string): unknown {
  const nodes = nodesOf(code);
  const names = constantsIn(nodes);
  for (const node of nodes) {
    if (node.type === "ExportDefaultDeclaration") return literalOf(node.declaration as AnyNode, names);
    if (
      node.type === "AssignmentExpression" &&
      code.slice(node.left.start, node.left.end) === "module.exports"
    )
      return literalOf(node.right, names);
  }
  return names;
}

export function frontMatterValue(code: string): unknown {
  return exportedValue(code.trimStart().startsWith("{") ? `export default ${code}` : code);
}

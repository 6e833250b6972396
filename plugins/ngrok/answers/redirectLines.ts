// The lines of `_redirects`, as far as they depend on CEL and on ngrok's limits.
import { cannot, isRedirect, type RedirectLine } from "../../routes/hostFiles.ts";
import { type PathPattern, SPLAT, type Token } from "../../routes/PathPattern.ts";
import { celString, PATH } from "../spec/cel.ts";
import { budget, limits } from "../spec/limits.ts";

export function checkLine(line: RedirectLine, earlier: PathPattern[]): void {
  const { from, to, status } = line;
  if (isRedirect(status) && String(to).length > limits.headerBytes)
    cannot(`ngrok allows ${limits.headerBytes} bytes in a redirect`);
  if (isRedirect(status)) locationCel(line);
  const isPattern = from.names.length > (isRedirect(status) ? 0 : to.names.length);
  if (
    isPattern &&
    [...earlier, from].reduce((sum, { regex }) => sum + celString(regex).length + 40, 0) > budget.length
  )
    cannot("there are too many lines with splats or placeholders for one expression");
}

/** CEL for a destination that holds parts of the visitor's path. It always stays on the host that the line names. */
export function locationCel({ from, to }: RedirectLine): string | undefined {
  if (!to.names.length) return undefined;
  const terms = to.tokens.map((token) => {
    if (typeof token === "string") return celString(token);
    const captured =
      captureCel(from, token.name) ??
      cannot(`:${token.name} shares its segment with another placeholder, or with special characters`);
    // ngrok may or may not have decoded the path, so this encodes only what is not encoded yet.
    const encoded =
      "part.replace('+', '%2B').escapeUrl().replace('+', '%20').replace('%2F', '/').replace('%25', '%')";
    return `[${captured}].map(part, part.matches('^[A-Za-z0-9_/.~%@,:=+!*()-]*$') ? part : ${encoded})[0]`;
  });
  // `/old//evil.example` must not become `//evil.example`, which is another host.
  const oneSlash =
    to.tokens[0] === "/"
      ? "to.startsWith('//') ? '/' + to.split('/').filter(name, name != '').join('/') : "
      : "";
  return `[${terms.join(" + ")}].map(to, size(to) > ${limits.headerBytes} ? '/' : ${oneSlash}to)[0]`;
}

/**
 * CEL for the text that `name` captured from the request's path. CEL's regular expressions have no groups,
 * so the text is found by its position. Undefined where that is not fixed, as in `/:year-:month`.
 */
function captureCel({ tokens }: PathPattern, name: string): string | undefined {
  const segments: Token[][] = [[]];
  for (const token of tokens) {
    const [first = "", ...more] = typeof token === "string" ? token.split("/") : [token];
    segments.at(-1)?.push(first);
    segments.push(...more.map((text) => [text]));
  }
  const indexOf = (wanted: string): number =>
    segments.findIndex((segment) =>
      segment.some((token) => typeof token !== "string" && token.name === wanted),
    );
  const index = indexOf(name);
  const splat = indexOf(SPLAT);
  const shape = segments[index]?.map((token) => (typeof token === "string" ? token : "\0")).join("");
  // Encoding would change the length of any other text beside it.
  const [, before, after] = /^([\w.~-]*)\0([\w.~-]*)$/.exec(shape ?? "") ?? [];
  if (before === undefined || after === undefined) return undefined;

  const parts = `${PATH}.split('/')`;
  const fromEnd = `size(${parts}) - ${segments.length - index}`;
  const text =
    index === splat
      ? `${parts}.slice(${index}, ${fromEnd} + 1).join(${celString("/")})`
      : `${parts}[${splat !== -1 && index > splat ? fromEnd : index}]`;
  return before || after ? `${text}.substring(${before.length}, size(${text}) - ${after.length})` : text;
}

// The lines of `_redirects`, as far as they depend on CEL and on ngrok's limits.
import { cannot, isRedirect, type RedirectLine } from "../../output/routes/hostFiles.ts";
import { type PathPattern, SPLAT, type Token } from "../../output/routes/PathPattern.ts";
import { celString, PATH } from "../spec/cel.ts";
import { budget, limits } from "../spec/limits.ts";

const RAW_PATH = "req.url.raw_path";

export const matchesPath = ({ matchesAll, regex }: PathPattern, path = PATH): string =>
  matchesAll ? "true" : `${path}.matches(${celString(regex)})`;

/** All patterns are tried in one expression. */
export const shareOf = ({ regex }: PathPattern): number => (celString(regex).length + 40) / budget.length;

export function checkLine(line: RedirectLine): void {
  const { to, status } = line;
  if (isRedirect(status) && String(to).length > limits.headerBytes)
    cannot(`ngrok allows ${limits.headerBytes} bytes in a redirect`);
  if (isRedirect(status)) locationCel(line);
}

/** CEL for a destination that holds parts of the visitor's path. It always stays on the host that the line names. */
export function locationCel({ from, to }: RedirectLine): string | undefined {
  if (!to.names.length) return undefined;
  // `/old//evil.example` must not become `//evil.example`, which is another host.
  const oneSlash =
    to.tokens[0] === "/"
      ? "to.startsWith('//') ? '/' + to.split('/').filter(name, name != '').join('/') : "
      : "";
  return `[${filledCel(from, to)}].map(to, size(to) > ${limits.headerBytes} ? '/' : ${oneSlash}to)[0]`;
}

/** CEL for `text`, with the parts of the request's path that `from` captures. Those are percent-encoded. */
export function filledCel(from: PathPattern, text: PathPattern): string {
  if (!text.names.length) return celString(String(text));
  const terms = text.tokens.map((token) => {
    if (typeof token === "string") return celString(token);
    const captured =
      captureCel(from, token.name) ??
      cannot(`:${token.name} shares its segment with another placeholder, or with special characters`);
    // This encodes only what is not encoded yet.
    const encoded =
      "part.replace('+', '%2B').escapeUrl().replace('+', '%20').replace('%2F', '/').replace('%25', '%')";
    return `[${captured}].map(part, part.matches('^[A-Za-z0-9_/.~%@,:=+!*()-]*$') ? part : ${encoded})[0]`;
  });
  // The raw path still has its escapes, such as %2F, but may be spelt in a way that the pattern does not know.
  const path = `${RAW_PATH} != '' && ${matchesPath(from, RAW_PATH)} ? ${RAW_PATH} : ${PATH}`;
  const trimmed =
    from.endsInSplat || !from.names.includes(SPLAT)
      ? ""
      : ".map(path, path.endsWith('/') ? path.substring(0, size(path) - 1) : path)";
  return `[${path}]${trimmed}.map(path, path.split('/')).map(parts, ${terms.join(" + ")})[0]`;
}

/**
 * CEL for the text that `name` captured from `parts`, the path's segments. CEL's regular expressions have no groups,
 * so the text is found by its position. Undefined where that is not fixed, as in `/:year-:month`.
 */
function captureCel({ tokens }: PathPattern, name: string): string | undefined {
  const segments: Token[][] = [[]];
  for (const token of tokens) {
    const [first = "", ...more] = typeof token === "string" ? token.split("/") : [token];
    segments.at(-1)?.push(first);
    segments.push(...more.map((text) => [text]));
  }
  if (segments.at(-1)?.every((token) => token === "")) segments.pop();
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

  const fromEnd = `size(parts) - ${segments.length - index}`;
  const text =
    index === splat
      ? `parts.slice(${index}, ${fromEnd} + 1).join(${celString("/")})`
      : `parts[${splat !== -1 && index > splat ? fromEnd : index}]`;
  return before || after ? `${text}.substring(${before.length}, size(${text}) - ${after.length})` : text;
}

// Compares one answer of the live site with the route that was built.
import { isLive, type Route } from "../answers/Route.ts";
import { type Part, partsOf } from "../spec/cel.ts";
import type { Answer } from "./http.ts";

/** What the check's requests accept, and so what it can read. */
export const ENCODINGS = ["gzip", "deflate", "br"];

const plain = (value: string): string => value.toLowerCase().replace(/[\s"]/g, "");
const fixedText = (parts: Part[] = []): string | undefined =>
  parts.length && parts.every((part) => typeof part === "string") ? parts.join("") : undefined;

export function carriesEtagOf({ etag }: Route, { headers }: Answer): boolean {
  return etag !== undefined && (headers.get("etag")?.includes(etag) ?? false);
}

/** A difference that a visitor would notice, in words that follow "answered with". */
export function faultIn(answer: Answer, route: Route, origin: string): string | undefined {
  const { status, headers, body } = answer;
  if (status !== route.status) return `status ${status}, not ${route.status}`;
  if (route.redirect) {
    const location = URL.parse(headers.get("location") ?? "\0", origin)?.href;
    return location === new URL(route.redirect, origin).href ? undefined : "a redirect to the wrong place";
  }
  if (status === 204 || status === 304) return undefined;

  const type = headers.get("content-type") ?? "";
  const wanted = fixedText(route.headers["content-type"]);
  if (wanted && plain(type) !== plain(wanted)) return `the content type "${type}", not "${wanted}"`;
  const encoding = headers.get("content-encoding") || "identity";
  // A file that its author compressed arrives here decompressed, so its bytes can't be compared.
  const own = route.unzipped ? undefined : fixedText(route.headers["content-encoding"]);
  if (!body || !(own ? [own] : [...ENCODINGS, "identity"]).includes(encoding))
    return `a body that a browser can't decode from "${encoding}"`;
  return own ? undefined : faultInBody(body, route);
}

function faultInBody(body: Buffer, route: Route): string | undefined {
  const parts = partsOf(route.unzipped ?? route.body).map((part) =>
    typeof part === "object" && "cel" in part ? undefined : Buffer.from(part),
  );
  const literals = parts.filter((part) => part !== undefined);
  if (!isLive(route.body)) return body.equals(Buffer.concat(literals)) ? undefined : OTHER_BYTES;
  let position = 0;
  for (const [index, literal] of parts.entries()) {
    if (!literal) continue;
    const found = body.indexOf(
      literal,
      index === parts.length - 1 ? Math.max(position, body.length - literal.length) : position,
    );
    if (found === -1 || (index === 0 && found > 0)) return OTHER_TEXT;
    position = found + literal.length;
  }
  return undefined;
}

const OTHER_BYTES = "other bytes than were built";
const OTHER_TEXT = "other text around its expressions than was built";
export const isInBody = (fault: string): boolean => fault === OTHER_BYTES || fault === OTHER_TEXT;

/** The name of a header that did not arrive as it was set. The page still shows, and something on the way may have changed it. */
export function changedHeaderIn({ headers }: Answer, route: Route): string | undefined {
  return Object.keys(route.headers).find((name) => {
    const wanted = fixedText(route.headers[name]);
    return wanted && name !== "content-encoding" && !plain(headers.get(name) ?? "").includes(plain(wanted));
  });
}

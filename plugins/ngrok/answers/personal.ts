// The bodies that depend on who is asking.
import { type Asset, type Page, personalPartsOf, readHtml } from "../../../lib/internal.ts";
import type { Access } from "../settings/access.ts";
import { accountCel, isReaderCel } from "../settings/members.ts";
import { HAS_BEARER, isMachineCel, readsIdentity } from "../settings/tokens.ts";
import { type Body, type Part, termsOf, Utf8 } from "../spec/cel.ts";
import { MARKUP, replacing } from "./escaping.ts";

/** Puts the account, as text, in each element with `data-account`. */
export function withAccount(html: string, access: Access): Part[] {
  const slots = readHtml(html)
    .find("[data-account]")
    .map(({ span }) => span.inside);
  const account = { cel: `(${HAS_BEARER} ? 'a token' : ${replacing(accountCel(access), MARKUP)})` };
  return [0, ...slots].flatMap((start, index) => [
    ...(index ? [account] : []),
    html.slice(start, slots[index]),
  ]);
}

/** A private HTML file's body, if some of its elements are only for some readers. */
export function personalBody(file: Page | Asset, access: Access | undefined): Part[] | undefined {
  const parts = access && personalPartsOf(file);
  return parts?.flatMap(({ text, readers }): Part[] => {
    if (!readers) return text ? withAccount(text, access as Access) : [];
    return onlyFor(isReaderCel(access as Access, readers), text);
  });
}

/** A text that the edge sends only where the CEL `isReader` holds. */
export const onlyFor = (isReader: string, text: string): Part[] =>
  termsOf(text).map((term) => ({ cel: `(${isReader} ? ${term} : '')` }));

/** A live page's body, in which an expression that names the visitor gives a machine nothing. */
export function safeForMachines(body: Body, access: Access | undefined): Body {
  if (!access || body instanceof Utf8) return body;
  return body.map((part) =>
    typeof part === "object" && "cel" in part && readsIdentity(part.cel)
      ? { cel: `(${isMachineCel(access)} ? '' : ${part.cel})` }
      : part,
  );
}

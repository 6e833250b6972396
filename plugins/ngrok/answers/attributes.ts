import type { HtmlElement } from "../../../lib/internal.ts";
import { holdsExpression, unsafe } from "./escaping.ts";

// The attributes in which a visitor's text is known to be safe. Every other is refused.

const PLAIN = new Set(
  `abbr alt checked class colspan cols datetime dir disabled download for headers height hidden high hreflang id label lang low
  max maxlength min minlength name open optimum placeholder rows rowspan role selected size span start step tabindex title translate
  value width cx cy d dx dy fill font-size opacity points r rx ry stroke stroke-width transform viewbox x x1 x2 y y1 y2`.split(
    /\s+/,
  ),
);
/** Their plain attributes choose what runs or loads. */
const ACTIVE_ELEMENTS = /^(script|param|object|embed|applet|animate\w*|set|meta|base)$/;
const RUNNING_SCHEME = /^(javascript|vbscript|data|blob|file|filesystem|view-source):/i;
const HARMLESS_URL = "^((?i:https?://|mailto:|tel:)|[^:]*[/?#]|[^:]*$)";
/** No scheme, and no second slash, which browsers read past tabs and line breaks and also as a backslash. */
const ON_SITE = String.raw`^(/[\t\n\r]*([^/\\\t\n\r]|$)|[^\x00-\x20/\\:][^:]*?([/?#]|$)|$)`;

export const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

/** What makes an attribute's value harmless. */
export type Guard = { whole: string } | { each: string } | undefined;

/**
 * Throws unless the attribute is a safe place. `start` is the author's text before its first expression.
 * In `inert` XML, such as a feed, no element means anything to a browser.
 */
export function guardFor(element: HtmlElement, written: string, start: string, inert: boolean): Guard {
  const tag = localName(element.name);
  const name = written.startsWith("xmlns") ? written : localName(written);
  const where = `in the ${written} attribute of <${tag}>`;
  const reach = reachOf(element, tag, name, inert);
  if (reach) return urlGuard(start.replace(/[\t\n\r]|^[\0- ]+/g, ""), reach, where);
  if (/^(data|aria)-[\w.-]+$/.test(written) && !holdsExpression(written) && tag !== "script")
    return undefined;
  // In a value, and not where a property's name goes.
  if (name === "style" && /:[^;]*$/.test(start)) return { each: "^[\\w #%.,+-]*$" };
  if (
    name === "content" &&
    tag === "meta" &&
    element.get("http-equiv") === undefined &&
    !/referrer/i.test(element.get("name") ?? "") &&
    !holdsExpression(element.get("name") ?? "")
  )
    return undefined;
  if (
    tag === "script" &&
    /^data-[\w.-]+$/.test(written) &&
    !/^data-(main|src)$/.test(written) &&
    !holdsExpression(written)
  )
    return undefined;
  if (name === "type" && /^(input|button|ol)$/.test(tag)) return undefined;
  if (
    inert
      ? !written.startsWith("xml") && !holdsExpression(written)
      : PLAIN.has(name) && !ACTIVE_ELEMENTS.test(tag)
  )
    return undefined;
  return unsafe(where);
}

/** How much of a URL a visitor may choose. Nothing if the attribute holds no URL. */
function reachOf(
  element: HtmlElement,
  tag: string,
  name: string,
  inert: boolean,
): "any" | "path" | "query" | undefined {
  if (name === "cite" || name === "poster" || (name === "srcset" && /^(img|source)$/.test(tag))) return "any";
  if (name === "action" || name === "formaction") return "path";
  if (name !== "href" && name !== "src" && !(name === "data" && tag === "object")) return undefined;
  if (inert || /^(a|area|img|image|source|video|audio|track|input)$/.test(tag)) return "any";
  if (
    tag === "link" &&
    /^(canonical|alternate|prev|next|icon|author|help|license)$/i.test(element.get("rel") ?? "")
  )
    return "any";
  return tag === "iframe" ? "path" : "query";
}

function urlGuard(start: string, reach: "any" | "path" | "query", where: string): Guard {
  const fix = "Start the URL with fixed text, and put the expression after its ?.";
  if (RUNNING_SCHEME.test(start)) unsafe(where, "Use a data- attribute, and read that from a script.");
  const [origin = "", host] = /^(?:https?:[/\\]*|[/\\]{2})([^/\\?#]*)/i.exec(start) ?? [];
  if (reach === "query" && (origin ? !/#/.test(start) && !/\.(css|m?js)\?/.test(start) : !/[?#]/.test(start)))
    unsafe(where, fix);
  if (origin && origin === start) {
    // The visitor's text follows a host's name, and must not extend it.
    if (/[a-z\d]$/i.test(host ?? "")) return { whole: `^${origin.replace(/\W/g, "\\$&")}([/?#]|$)` };
    return reach === "any" ? undefined : unsafe(where, fix);
  }
  if (start === "/" || start === "\\") return { whole: ON_SITE };
  if (/[:/?#]/.test(start)) return undefined;
  return { whole: reach === "any" ? HARMLESS_URL : ON_SITE };
}

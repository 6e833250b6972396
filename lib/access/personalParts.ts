// A private HTML file may hold elements that only some of its readers get, such as the list of a reader's own sections.
import { Audience } from "../model/Audience.ts";
import { type Asset, type Page, readHtml } from "../model/Page.ts";
import { asBuffer } from "../util/values.ts";

/**
 * On such an element: the key of the audience that gets it. The host leaves it out for any other reader.
 * @example <li data-sitebuilder-readers="[hr]">…</li>
 */
export const READERS = "data-sitebuilder-readers";

/** A file's text in order, each piece with its readers. Undefined if all its readers get the same. */
export function personalPartsOf(file: Page | Asset): { text: string; readers?: Audience }[] | undefined {
  if (!file.private || !/(\/|\.html)$/.test(file.url)) return undefined;
  const bytes = "content" in file ? file.outputBytes : asBuffer(file.bytes);
  if (!bytes.includes(`${READERS}="`)) return undefined;
  const whole = String(bytes);
  const parts = [];
  let position = 0;
  for (const element of readHtml(whole).find(`[${READERS}]`)) {
    const { start, end } = element.span;
    if (start < position) continue;
    // The attribute would tell a reader of the other groups.
    const bare = readHtml(element.html);
    bare.find("*")[0]?.set(READERS, undefined);
    const readers = Audience.fromKey(element.get(READERS) ?? "");
    parts.push({ text: whole.slice(position, start) }, { text: String(bare), readers });
    position = end;
  }
  return parts.length ? [...parts, { text: whole.slice(position) }] : undefined;
}

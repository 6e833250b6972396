import { isUtf8 } from "node:buffer";
import { type Asset, contentOf } from "../../lib/internal.ts";

/** Whether a file is all UTF-8. A large one is not read to find out. */
export function isText(asset: Asset): boolean {
  const content = contentOf(asset);
  return content instanceof Uint8Array ? isUtf8(content) : content.isText;
}

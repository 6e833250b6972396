import type { Text } from "../html/Text.ts";
import type { Read } from "../render/SiteSnapshot.ts";
import type { LayoutInput } from "../render/TemplateRun.ts";
import type { Problem } from "../util/problems.ts";

/** One stage of one page: what went in, what was read on the way, and what came out. */
export interface Entry {
  /** The text that went in. An entry from a saved cache has only its digest. */
  source: Text | string;
  /** A fingerprint of the page's URL, front matter and data. */
  signature: string;
  reads: Read[];
  text: Text;
  layoutInput: LayoutInput | undefined;
  warnings: Problem[];
  /** True if the stage's hooks are pure and changed nothing, so a cache hit may skip them. */
  skipsHooks: boolean;
}

/** Each stage's entries, by their pages' ids. */
export type Stages = Record<"body" | "layouts", Map<string, Entry>>;

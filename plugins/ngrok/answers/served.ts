import {
  type Asset,
  Audience,
  contentOf,
  digest,
  encodePath,
  type Page,
  type SiteBuilder,
} from "../../../lib/internal.ts";
import type { Settings } from "../settings/options.ts";

/** Short digests by which a file is recognised after it has moved. An empty page has no `content`. */
export interface SourceMark {
  file: string;
  content?: string;
  /** Its audience's key. */
  readers: string;
}

/** Something that a visitor can read: a page, a file, or a proxied prefix. */
export interface Served {
  url: string;
  /** `url`, percent-encoded. */
  href: string;
  private: boolean;
  /** Who may see it if a login covers it. So it is never the public. */
  audience: Audience;
  output?: Page | Asset;
  source?(): SourceMark;
}

export function servedBy({ pages, assets, basePath }: SiteBuilder, { proxy }: Settings): Served[] {
  const files = [...pages.filter(({ url }) => url), ...assets].map((output) => ({
    url: basePath + output.url,
    private: output.private,
    audience: audienceOf(output),
    output,
    source: () => markOf(output),
  }));
  const prefixes = Object.entries(proxy).map(([url, upstream]) => ({
    url,
    private: upstream.private,
    audience: Audience.PRIVATE,
  }));
  return [...files, ...prefixes].map((served) => ({ ...served, href: encodePath(served.url) }));
}

const audienceOf = ({ audience }: Page | Asset): Audience =>
  audience.isPublic ? Audience.PRIVATE : audience;

function markOf(output: Page | Asset): SourceMark {
  const content = "content" in output ? output.content.trim() : contentOf(output);
  return {
    readers: audienceOf(output).key,
    file: digest(output.filePath).slice(0, 12),
    content: content.length ? digest(content).slice(0, 12) : undefined,
  };
}

/** What follows a fence's backticks. */
export interface FenceInfo {
  language: string;
  title?: string;
  /** Ranges of lines, counted from 1. */
  marked: [first: number, last: number][];
}

export const TITLE =
  /\b(?:title|filename|file|name)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s,}]+))|^[\w#+-]+:(?!(?:no-)?line-numbers)([^\s{]+)|\s\[([^\]]+)\]/;
const MARKED = /\{([\d\s,-]+)\}|\b(?:hl_lines|highlight|mark)\s*=\s*["'[]*([\d\s,"'-]+)/;

/** Reads the spellings of GitHub, VitePress, Docusaurus, MkDocs, Hugo, Zola and mdBook. */
export function readFenceInfo(info: string): FenceInfo {
  const language = /^[\s{.]*([a-z\d][\w#+.-]*)(?![\w#+.-]|\s*=)/i.exec(info)?.[1] ?? "";
  if (language === info) return { language, marked: [] };
  const title = TITLE.exec(info);
  const lines =
    MARKED.exec(title ? info.replace(title[0], " ") : info)
      ?.slice(1)
      .join("") ?? "";
  return {
    language: /^\d+(-\d+)?$/.test(language) ? "" : language,
    title: title?.slice(1).join(""),
    marked: [...lines.matchAll(/(\d+)(?:-(\d+))?/g)].map(([, first, last = first]) => [
      Number(first),
      Number(last),
    ]),
  };
}

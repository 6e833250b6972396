// Compares each attempt to hide something with what took effect. Projects, folders of Markdown and built folders all come here.

import { posix } from "node:path";
import { decodeText } from "../load/decode.ts";
import { lineOfKey, NO, YES } from "../load/frontmatter.ts";
import type { Source } from "../load/Loader.ts";
import { Audience } from "../model/Audience.ts";
import { contentOf } from "../model/assets.ts";
import type { Asset, Page } from "../model/Page.ts";
import type { Problem } from "../util/problems.ts";
import { editsBetween } from "../util/suggest.ts";
import { folderOf } from "../util/urls.ts";
import { type Data, memo } from "../util/values.ts";
import { PUBLISH_KEY } from "./drafts.ts";
import { markInSettings, markInText, meaningOf } from "./marks.ts";
import type { SiteContents } from "./SiteContents.ts";

type Marked = Extract<Source, { frontmatter: unknown }>;

/** The keys that the core reads, in any letter case. `private` and `draft` check their own values. */
const HONOURED = /^(private|draft|(dg-)?publish)$/i;
const GROUP_KEY = /^(groups?|readers|viewers|roles?|teams|audience|allow(ed)?|access|only)$/i;
const EXAMPLES = { private: "private: true", draft: "draft: true", publish: "publish: false" };
/** A login's settings, under `access` or near it. */
const LOGIN = /^\W*(oauth|oidc|basicAuth)\b|^\W*access\W.*\b(oauth|oidc|basicAuth)\b/m;

const known = new WeakMap<Source, Problem[]>();

/** The slips that show in a source by itself. */
export function slipsIn(source: Source): Problem[] {
  return memo(known, source, () =>
    [...inName(source), ...("frontmatter" in source ? inFrontmatter(source) : []), ...inBody(source)].map(
      (problem) => ({ file: source.filePath, kind: "near miss", ...problem }),
    ),
  );
}

function inFrontmatter({ written, frontmatter, head }: Marked): Problem[] {
  return Object.entries(written).flatMap(([key, value]): Problem[] => {
    const at = (message: string, hint: string): Problem[] => [{ line: lineOfKey(head, key), message, hint }];
    if (PUBLISH_KEY.test(key) && typeof value === "string" && isMisspeltNo(value))
      return at(`${key}: ${value} hides nothing`, `Did you mean ${key}: false?`);
    const isRead = HONOURED.test(key) || (/^[Pp]ublished$/.test(key) && frontmatter.draft);
    const meaning = isRead ? undefined : meaningOf(key, value);
    if (
      !meaning ||
      meaning in frontmatter ||
      (meaning === "publish" && "published" in frontmatter && key !== "published")
    )
      return [];
    const other =
      meaning === "publish" && editsBetween(key.toLowerCase(), "published") <= 1 ? "published" : meaning;
    return at(
      `"${key}" hides nothing`,
      `Did you mean "${other}"? If not, add ${other}: ${meaning === "publish"} as well.`,
    );
  });
}

/** Other tools keep a date or a platform's name under `publish`, which is no slip. */
const isMisspeltNo = (value: string): boolean =>
  !YES.test(value) &&
  !NO.test(value.trim()) &&
  (editsBetween(value.toLowerCase(), "false") <= 2 ||
    /^(never|nope|not?\b|none|don'?t|draft|private|hidden)/i.test(value));

function inBody(source: Source): Problem[] {
  const mark = source.kind === "page" && markInText(source.body, true);
  if (!mark) return [];
  return [
    {
      line: source.bodyLine - 1 + mark.line,
      message: `"${mark.key}" is in the page's text, where it hides nothing`,
      hint: `Put front matter at the very top, between two lines of ---, with a space after each colon: ${EXAMPLES[mark.meaning]}. To show it as text, put it in \`code\`.`,
    },
  ];
}

function inName({ filePath, kind }: Source): Problem[] {
  if (!filePath.startsWith("site/")) return [];
  const isNear = (name: string): boolean =>
    name !== "_drafts" && name.startsWith("_") && editsBetween(name.toLowerCase(), "_drafts") <= 1;
  const folder = folderOf(filePath).split("/").find(isNear);
  if (folder) return [{ message: `the folder ${folder} holds no drafts`, hint: 'Did you mean "_drafts"?' }];
  // A page may well be called defaults.md.
  const name = posix.basename(filePath);
  const isSettings = name.startsWith("_") || (kind !== "page" && /\.(ya?ml|json|toml)\b/i.test(name));
  return kind !== "defaults" && isSettings && isNearDefaults(name)
    ? [{ message: "this file sets no defaults", hint: 'Did you mean "_defaults.yaml"?' }]
    : [];
}

const isNearDefaults = (name: string): boolean =>
  editsBetween(name.toLowerCase().replace(/(?<=.)\..*/, ""), "_defaults") <= (/^[_.]/.test(name) ? 2 : 1);

/** The marks of a page or a `_defaults.yaml` that ask for fewer readers than it has. */
export function unmetMarksIn(source: Marked, audience: Audience, { accessRules }: SiteContents): Problem[] {
  const { written, frontmatter, head, filePath: file } = source;
  return Object.entries(written).flatMap(([key, value]): Problem[] => {
    const at = (message: string, hint: string): Problem[] => [
      { file, line: lineOfKey(head, key), message, hint, kind: "near miss" },
    ];
    if (HONOURED.test(key) && (value ?? "") === "") {
      const comment = new RegExp(`^${key}\\s*: *#+ *(.+)`, "m").exec(head)?.[1]?.trim();
      if (comment && meaningOf(key, comment))
        return at(`"${key}" has no value, since # starts a comment`, `Write ${key}: ${comment}.`);
      // An empty `draft` or `publish` is usual in a note that was made from a template.
      if (!/^private$/i.test(key) || !accessRules.base.isWithin(audience)) return [];
      return at(
        `"${key}" has no value, so it hides nothing`,
        "Write private: true, a group's name, or private: false.",
      );
    }
    if (!GROUP_KEY.test(key) || frontmatter.private === false) return [];
    const names = [value].flat().flatMap((name) => (typeof name === "string" ? name.split(/\s*,\s*/) : []));
    const groups = names.filter(
      (name) =>
        accessRules.groups.includes(name) ||
        (key === "groups" && frontmatter.private === true && !name.includes("@")),
    );
    // A public page may well say whom it is written for.
    const isAttempt =
      groups.length > 0 && (!audience.isPublic || /^(groups|readers|allow|access|only)/i.test(key));
    if (!isAttempt || audience.isWithin(Audience.of(groups))) return [];
    const mark = groups.length > 1 ? `[${groups.join(", ")}]` : groups[0];
    return at(
      `"${key}" keeps nobody out`,
      `Write private: ${mark}. If this key is your own data, rename it.`,
    );
  });
}

/**
 * A page's name, or another tool's key, that asks to hide it, where the page is as open as the site. Some are only doubts,
 * since a folder called `private` may be about privacy. Saying `private: false` settles any of them.
 */
export function doubtAbout(
  page: Page,
  written: Data,
  site: SiteContents,
): (Problem & { isSure: boolean }) | undefined {
  const { filePath: file } = page;
  if (page.private || site.declarationOf(file, "private")) return undefined;
  const sure = /\/(_(?:private|secret|confidential)s?)(?=[/.])|(\.(?:private|draft))\.\w+$/i.exec(file);
  const name = sure?.[1] ?? sure?.[2] ?? /\/(private|confidential|drafts)\//i.exec(file)?.[1];
  const key = ["hidden", "internal", "protected"].find(
    (key) => written[key] === true && !(key in page.frontmatter),
  );
  if (!name && !key) return undefined;
  return {
    file,
    message: name ? `the name ${name} hides nothing` : `"${key}" hides nothing`,
    hint: "Write private: true, draft: true or unlisted: true in the page or its _defaults.yaml. If it is meant to be open, write private: false.",
    kind: "page that may be meant to be hidden",
    isSure: Boolean(sure),
  };
}

/** A mark, or a login, in a file of settings that nothing reads. `why` says why not, and `hint` what to do. */
export function markInUnread(
  file: string,
  text: string,
  why = "this file is not read",
  hint?: string,
): Problem | undefined {
  const name = posix.basename(file);
  if (
    /^[_.]?site\.(ya?ml|json|toml)\b/i.test(name) &&
    (LOGIN.test(text) || (name.startsWith("_") && lineOfKey(text, "access")))
  )
    return {
      file,
      line: lineOfKey(text, "access"),
      message: `${why}, so its login is not set`,
      hint: "A login goes under plugins.ngrok.access in config.ts. With --docs, it may go in _site.yaml, at the top of that folder.",
    };
  const mark = isNearDefaults(name) ? markInSettings(text) : undefined;
  return (
    mark && {
      file,
      line: mark.line,
      message: `"${mark.key}" hides nothing, since ${why}`,
      hint: hint ?? 'Name it "_defaults.yaml".',
    }
  );
}

/** A mark in a file that is served as it is, such as `a.mdx`, or any file of a built folder. */
export function markInAsset(asset: Asset, isPrebuilt: boolean): (Problem & { isSure: boolean }) | undefined {
  const { filePath: file, url } = asset;
  const isSettings = /\.(ya?ml|json|toml)$/i.test(url);
  const bytes = contentOf(asset).subarray(0, 8192);
  // In any other kind of file, only a fence, a blank or a byte-order mark can start front matter.
  const isPageLike = /\.(html?|md|markdown|mdx)$/i.test(url);
  const mayHaveMark =
    isSettings || isPageLike || /^[-+;\s\xef\xfe\xff]/.test(String.fromCharCode(bytes[0] ?? 0));
  if (!mayHaveMark || /\.jpe?g$/i.test(url)) return undefined;
  const text = decodeText(bytes);
  const exclude = isSettings ? posix.dirname(url) : url;
  const wayOut = `${exclude === "/" ? "Put" : `Leave it out with --exclude ${exclude}, or put`} the whole site behind a login, with --oauth or SITEBUILDER_PASSWORD, and delete this line.`;
  if (isSettings) {
    const found = isPrebuilt
      ? markInUnread(file, text, "a built folder is served as it is", wayOut)
      : /site\.\w+$/.test(url) && markInUnread(file, text);
    return found ? { ...found, isSure: true } : undefined;
  }
  const mark = markInText(text, isPageLike);
  if (!mark) return undefined;
  const { key, line, meaning } = mark;
  // The tool that built a folder may have copied a draft's source on purpose.
  if (isPrebuilt)
    return {
      file,
      line,
      message: `"${key}" hides nothing in a built folder, which is served as it is`,
      hint: wayOut,
      isSure: meaning === "private",
    };
  return {
    file,
    line,
    message: `this file sets "${key}", but it is not a page, so ${file.startsWith("site/") ? "it is withheld" : "that hides nothing"}`,
    hint: "Pages lie under site/, and end in .md, .html or .eta. Rename or move it.",
    kind: "front matter in a file that is not a page",
    isSure: true,
  };
}

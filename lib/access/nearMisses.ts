// Finds what was meant to hide something, and does not.
import { posix } from "node:path";
import { decodeText } from "../load/decode.ts";
import { readDocument } from "../load/document.ts";
import { formatOf } from "../load/formats.ts";
import { lineOfKey } from "../load/frontmatter.ts";
import type { Source } from "../load/Loader.ts";
import { contentOf } from "../model/assets.ts";
import type { Asset, Frontmatter } from "../model/Page.ts";
import type { Problem } from "../util/problems.ts";
import { editsBetween } from "../util/suggest.ts";
import { memo } from "../util/values.ts";

/** Each key that hides a page, the value that does, and how many typing slips still count as that key. */
const KEYS: [key: string, hides: RegExp, slips: number][] = [
  ["private", /^(true|yes|y|on|1)$/i, 2],
  // A group's name.
  ["private", /^(?!(false|no|off|0|null)$)[\p{L}\p{N}_, -]{1,60}$/iu, 1],
  ["draft", /^(true|yes|y|on|1)$/i, 1],
  ["published", /^(false|no|off)$/i, 1],
];
/** Front matter that is not at the very top, or has no fences, and so is only text. */
const STRAY =
  /^(?:\s|<!--[\s\S]{0,500}?-->)*(?:[-–—+]{2,} *\n(?:.+\n){0,30}?)?[ \t]*(private|draft) *[:=] *true\b/i;

const DEFAULTS = /\/[_.]defaults?\.\w+$/i;
const HIDES = /^[\s{"']*(private|draft)["']?\s*[:=](?!\s*["']?(false|no|off|0)\b)/im;

const known = new WeakMap<Source, Problem[]>();

export function nearMissesIn(source: Source): Problem[] {
  return memo(known, source, () =>
    [...inName(source), ...inText(source)].map((problem) => ({
      file: source.filePath,
      kind: "near miss",
      ...problem,
    })),
  );
}

function inText(source: Source): Problem[] {
  if (!("frontmatter" in source)) return [];
  const stray = source.kind === "page" && STRAY.exec(source.body)?.[1];
  const problems = Object.entries(source.frontmatter).flatMap(([written, value]): Problem[] => {
    const word = written.toLowerCase().replace(/^is[-_ ]?|[^a-z]/g, "");
    const [key] =
      KEYS.find(([key, hides, slips]) => hides.test(String(value)) && editsBetween(word, key) <= slips) ?? [];
    if (!key || key in source.frontmatter || written === "Published") return [];
    const hint = `Did you mean "${key}"? If not, add ${key}: ${key === "published"} as well.`;
    return [
      {
        line: lineOfKey(source.head, written),
        message: `"${written}" hides nothing`,
        hint,
      },
    ];
  });
  if (stray)
    problems.push({
      message: `"${stray}" is in the page's text, where it hides nothing`,
      hint: "Put front matter at the very top, between two lines of ---.",
    });
  return problems;
}

function inName({ filePath, kind }: Source): Problem[] {
  if (!filePath.startsWith("site/")) return [];
  const folder = filePath
    .split("/")
    .slice(0, -1)
    .find(
      (name) =>
        name !== "_drafts" && name.startsWith("_") && editsBetween(name.toLowerCase(), "_drafts") <= 1,
    );
  if (folder) return [{ message: `the folder ${folder} holds no drafts`, hint: 'Did you mean "_drafts"?' }];
  const name = filePath.replace(/.*\//, "").toLowerCase();
  const isNear =
    kind !== "defaults" &&
    editsBetween(name.replace(/(?<=.)\..*/, ""), "_defaults") <= (name.startsWith("_") ? 2 : 1);
  // A page may well be called defaults.md.
  const isOwn = kind === "page" ? !name.startsWith("_") : !/^_|\.(ya?ml|json|toml)\b/.test(name);
  return isNear && !isOwn
    ? [{ message: "this file sets no defaults", hint: 'Did you mean "_defaults.yaml"?' }]
    : [];
}

/** Front matter in a file that is not a page. A file under `site/` is then withheld. */
export function markInAsset(asset: Asset): Problem | undefined {
  const key = hidingKeyOf(asset);
  if (!key) return undefined;
  return {
    file: asset.filePath,
    message: `this file sets "${key}", but it is not a page, so ${asset.filePath.startsWith("site/") ? "it is withheld" : "that hides nothing"}`,
    hint: "Pages lie under site/, and end in .md, .html or .eta. Rename or move it.",
    kind: "front matter in a file that is not a page",
  };
}

/** Front matter or a `_defaults.yaml` that asks for a login in a built folder, where neither is read. */
export function markInBuiltFile(asset: Asset): Problem | undefined {
  const isDefaults = DEFAULTS.test(asset.url) && formatOf(asset.url);
  const key = isDefaults ? HIDES.exec(String(Buffer.from(asset.bytes)))?.[1] : hidingKeyOf(asset);
  if (!key || (!isDefaults && key !== "private")) return undefined;
  const hidden = isDefaults ? posix.dirname(asset.url) : asset.url;
  return {
    file: asset.filePath,
    message: `"${key}" hides nothing in a built folder, which is served as it is`,
    hint: `${hidden === "/" ? "Put" : `Leave it out with --exclude ${hidden}, or put`} the whole site behind a login, with --oauth or SITEBUILDER_PASSWORD, and delete this line.`,
  };
}

/** The key with which a file that is not a page, such as `a.mdx`, asks to be hidden. */
function hidingKeyOf(asset: Pick<Asset, "filePath" | "bytes">): string | undefined {
  const { filePath } = asset;
  const bytes = contentOf(asset).subarray(0, 8192);
  // Only a fence, a blank or a byte-order mark can start front matter. In YAML, `---` starts a document.
  if (!/^[-+;\s\xef\xfe\xff]/.test(String.fromCharCode(bytes[0] ?? 0)) || /\.(ya?ml|jpe?g)$/i.test(filePath))
    return undefined;
  const text = decodeText(bytes);
  let frontmatter: Frontmatter;
  try {
    ({ frontmatter } = readDocument(filePath, text));
  } catch {
    return STRAY.exec(text)?.[1];
  }
  return ["private", "draft"].find((key) => frontmatter[key]);
}

import type { Source } from "../load/Loader.ts";
import { lineOfPath, problemsIn } from "../load/schemaFaults.ts";
import { BUNDLED_THEMES, isSettings, settingsIn, type Theme } from "../sources/Themes.ts";
import type { Problem, Problems } from "../util/problems.ts";
import { didYouMean, editsBetween, suggest } from "../util/suggest.ts";
import type { Data } from "../util/values.ts";

/**
 * Checks `data/site.yaml` against the schema and the themes' defaults. With no theme that file is the author's own
 * data, and only a theme's name that just misses gets a warning. Returns the keys that it refused.
 */
export async function checkSettings(
  sources: Source[],
  themes: Theme[],
  problems: Problems,
  warn: (problem: Problem) => void,
): Promise<string[]> {
  const source = sources.find(isSettings);
  if (source?.kind !== "data") return [];
  const { filePath: file, text = "" } = source;
  const own = settingsIn(sources);
  const at = (key: string): Pick<Problem, "file" | "line"> => ({ file, line: lineOfPath(text, [key]) });
  if (!themes.length) {
    const { theme } = own;
    const hasLayouts = sources.some(({ kind }) => kind === "include");
    if (
      typeof theme === "string" &&
      (!hasLayouts || BUNDLED_THEMES.some((name) => editsBetween(name, theme) < 2))
    )
      warn({
        ...at("theme"),
        message: `there is no theme "${theme}"`,
        hint: `${didYouMean(theme, BUNDLED_THEMES)} Or name a ./folder or an installed package that has an includes/ folder.`,
      });
    return [];
  }
  const refused: string[] = [];

  const { siteSchema, FEATURE_NAMES } = await import("../model/settings.ts");
  const defaults: Data = Object.assign({}, ...themes.map(({ data }) => settingsIn(data)).reverse());
  const isFeature = (key: string): boolean => (FEATURE_NAMES as string[]).includes(key);
  // A feature that this theme does not have may be a key of the site's own, such as a list of `authors`.
  const names = [...Object.keys(siteSchema.shape).filter((key) => !isFeature(key)), ...Object.keys(defaults)];
  // A theme with no manifest may give a key another meaning.
  const followsSchema = themes.some(({ manifest }) => manifest);
  for (const [key, value] of Object.entries(own)) {
    if (!names.includes(key)) {
      const near = !isFeature(key) && suggest(key, names);
      if (near)
        warn({ ...at(key), message: `the theme has no setting "${key}"`, hint: `Did you mean "${near}"?` });
    } else if (value === null) {
      const hint = 'In YAML, # starts a comment. Put quotes around a colour: "#0f766e"';
      warn({ ...at(key), message: `${key} is empty`, hint });
    } else if (typeof defaults[key] === "boolean" && typeof value !== "boolean")
      problems.add({ ...at(key), message: `${key} must be true or false, not ${JSON.stringify(value)}` });
    else if (value && key in siteSchema.shape && !isFeature(key) && (followsSchema || key === "timezone")) {
      const issues = siteSchema.safeParse({ [key]: value }).error?.issues ?? [];
      const isOwn = issues.length > 0 && isReadByOwnTemplate(key, sources);
      if (issues.length && !isOwn) refused.push(key);
      for (const problem of problemsIn(text, issues, ["label", "url", "items"])) {
        if (isOwn) warn({ ...problem, file });
        else problems.add({ ...problem, file });
      }
    }
  }
  return refused;
}

/** A partial of the site's own may expect another shape than the theme's does, such as `logo: { light, dark }`. */
function isReadByOwnTemplate(key: string, sources: Source[]): boolean {
  const name = new RegExp(`\\b${key}\\b`);
  return sources.some(
    (source) => "body" in source && /\.site\b|\{ site \}/.test(source.body) && name.test(source.body),
  );
}

import { memo, type TemplateContext } from "../../../lib/internal.ts";
import { Fact } from "../../shared/Fact.ts";
import { type Language, languagesOf, settingsOf } from "../../shared/siteData.ts";

/** For each page's URL, its versions by language. One that is not `translated` shows the first language's text. */
export type Translations = Record<string, Record<string, { href: string; translated: boolean }>>;
export const TRANSLATIONS = new Fact<Translations>("translations");

export type Translation = Language & { href: string; translated: boolean; current: boolean };

const RIGHT_TO_LEFT = /^(ar|arc|ckb|dv|fa|he|ks|ps|sd|ug|ur|yi)\b(?!-Latn)|-(Arab|Hebr)\b/i;

export const directionOf = (code: string): Language["dir"] => (RIGHT_TO_LEFT.test(code) ? "rtl" : "ltr");

/** A theme asks for every word, so this is kept for the length of one render. */
const known = new WeakMap<TemplateContext, Language>();

export function pageLanguage(this: TemplateContext): Language {
  return memo(known, this, () => languageOf(this));
}

function languageOf(it: TemplateContext): Language {
  const all = languagesOf(it);
  const code = String(it.lang ?? settingsOf(it.data).language ?? "en");
  return (
    all.find(({ code }) => code === it.page.language) ??
    all[0] ?? { code, name: code, dir: directionOf(code), home: "/" }
  );
}

/** Every language, with the link to this page in it, or else to its home. */
export function pageTranslations(this: TemplateContext): Translation[] {
  return languagesOf(this).map((language) => {
    const { href = language.home, translated = false } =
      TRANSLATIONS.of(this)?.[this.page.url]?.[language.code] ?? {};
    return { ...language, href, translated, current: language.code === this.page.language };
  });
}

/** A layout's own word, from `data/words/LANGUAGE.yaml`. English stands in for one that is missing. */
export function wordFor(this: TemplateContext, key: string): string {
  const words = this.data.words as Record<string, Record<string, string> | undefined> | undefined;
  const { code } = pageLanguage.call(this);
  return words?.[code]?.[key] ?? words?.[code.replace(/-.*/, "")]?.[key] ?? words?.en?.[key] ?? key;
}

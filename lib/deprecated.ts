// Helpers that were exported only because our own plugins needed them. They keep working, and editors strike them out.
import * as indents from "./util/dedent.ts";
import * as problems from "./util/problems.ts";
import * as urls from "./util/urls.ts";
import * as values from "./util/values.ts";
import * as words from "./util/words.ts";

/** @deprecated Use `Intl.PluralRules`. */
export const countOf = words.countOf;
/** @deprecated Use a package that removes indentation. */
export const dedent = indents.dedent;
/** @deprecated Use `encodePath`, whose result front matter reads the same way. */
export const escapePath = urls.escapePath;
/** @deprecated Use `Intl.NumberFormat`. */
export const formatSize = words.formatSize;
/** @deprecated Use `page.frontmatter.title`, which falls back on the file's name. */
export const humanize = words.humanize;
/** @deprecated Use `builder.placeOf`, or count the line breaks. */
export const lineAt = problems.lineAt;
/** @deprecated Use `builder.remember`, or a `Map`. */
export const memo = values.memo;
/** @deprecated Use `page.notFound`. */
export const NOT_FOUND_URL = urls.NOT_FOUND_URL;

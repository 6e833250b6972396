// The core as our own plugins see it: the public API, and helpers that we don't promise. The package does not export this.

export { pinAudience } from "./access/groups.ts";
export { personalPartsOf, READERS } from "./access/personalParts.ts";
export * from "./index.ts";
export { NO } from "./load/frontmatter.ts";
export { PACKAGE, version } from "./load/project.ts";
export { isMachinery, runningCode, textOf, versionOfDependencies } from "./load/runningCode.ts";
export { isMarkdown } from "./model/Page.ts";
export { accessRulesOf, partialOf, sourcesOf } from "./SiteBuilder.ts";
export { UNDECIDED } from "./sources/optIn.ts";
export { historyUrlOf } from "./sources/remote.ts";
export { dedent } from "./util/dedent.ts";
export { Memos } from "./util/Memos.ts";
export { isInside, realPathOf } from "./util/paths.ts";
export { lineAt, messageOf, type Place, problemsOf } from "./util/problems.ts";
export { escapePath, NOT_FOUND_URL } from "./util/urls.ts";
export { asBuffer, checksum, compareText, type Data, groupBy, isRecord, memo, once } from "./util/values.ts";
export { countOf, formatSize, humanize } from "./util/words.ts";

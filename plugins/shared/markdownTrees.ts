// The libraries that only `import` and the Markdown twins use. They are over a hundred small packages, so
// scripts/bundleLibraries.ts replaces this file's compiled form with a bundle of them, and users install none.
export { fromHtml } from "hast-util-from-html";
export { toMdast } from "hast-util-to-mdast";
export { fromMarkdown } from "mdast-util-from-markdown";
export { gfmToMarkdown } from "mdast-util-gfm";
export { type MdxJsxFlowElement, mdxFromMarkdown } from "mdast-util-mdx";
export { toMarkdown } from "mdast-util-to-markdown";
export { mdxjs } from "micromark-extension-mdxjs";

// The generators that are not converted. Their pages are programs, or in a format of their own.
import { posix } from "node:path";
import type { Folder } from "../Folder.ts";

/** A file that shows the generator, where it writes its site from there, and any text that the file must hold. */
const SIGNS: [name: string, file: RegExp, output: string, text?: RegExp][] = [
  ["VitePress", /^\.vitepress\//, ".vitepress/dist"],
  ["VuePress", /^\.vuepress\//, ".vuepress/dist"],
  ["Nikola", /^conf\.py$/, "output", /BLOG_TITLE/],
  ["Sphinx", /^conf\.py$/, "_build/html"],
  ["Jupyter Book", /^(_toc|myst)\.yml$/, "_build/html"],
  ["Astro", /^astro\.config\.\w+$/, "dist"],
  ["Gatsby", /^gatsby-config\.\w+$/, "public"],
  ["Hexo", /^package\.json$/, "public", /"hexo"\s*:/],
  ["Hexo", /^_config\.yml$/, "public", /^(source_dir|new_post_name):/m],
  ["Pelican", /^pelicanconf\.py$/, "output"],
  ["Quarto", /^_quarto\.ya?ml$/, "_site"],
  ["Quartz", /^quartz\.config\.\w+$/, "public"],
  ["Next.js", /^next\.config\.\w+$/, "out"],
  ["Nuxt", /^nuxt\.config\.\w+$/, ".output/public"],
  ["SvelteKit", /^svelte\.config\.\w+$/, "build"],
  ["Gridsome", /^gridsome\.config\.\w+$/, "dist"],
  ["Rspress", /^rspress\.config\.\w+$/, "doc_build"],
  ["Lume", /^_config\.[jt]s$/, "_site", /lume/],
  ["Middleman", /^Gemfile$/, "build", /gem ["']middleman/],
  ["Bridgetown", /^bridgetown\.config\.yml$/, "output"],
  ["Antora", /^antora(-playbook)?\.yml$/, "build/site"],
  ["GitBook", /^book\.json$/, "_book"],
  ["DocFX", /^docfx\.json$/, "_site"],
  ["Docsify", /^index\.html$/, ".", /\$docsify/],
];
/** Where a repository keeps its site. */
const PLACES = ["", "docs/", "doc/", "source/", "docs/source/", "doc/source/", "website/", "site/", "src/"];

/** With `atRootOnly`, a generator in a subfolder does not count. */
export function otherGeneratorOf(
  folder: Folder,
  atRootOnly: boolean,
): { name: string; output: string } | undefined {
  for (const place of atRootOnly ? [""] : PLACES) {
    const files = folder.under(place);
    for (const [name, file, output, text] of SIGNS)
      if (files.some(([path, below]) => file.test(below) && (text?.test(folder.text(path)) ?? true)))
        return { name, output: posix.join(place, output) };
  }
  return undefined;
}

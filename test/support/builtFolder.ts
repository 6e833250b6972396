import { binary } from "./site.ts";

/** The shape of MkDocs's output, in small. */
export const MKDOCS = {
  "index.html": "---\ntitle: not front matter\n---\n",
  "sitemap.xml.gz": binary(300),
  "search/search_index.json": '{"text":"\\u00e9 ${a}"}',
  "assets/bundle.min.js.map": "{}",
  "data/_defaults.yaml": "layout: none",
  "site/notes.md": "# Not rendered",
};

// The index's files. A small site has one, with all its text. A large one has no text, and its terms in shards.

/** An id of 0 stands for `usualId(heading)`. */
export type Section = [id: string | 0, heading: string, text?: string];

/** Its first section is the text above any heading. `trail` says where it stands in the site. */
export type IndexedPage = [href: string, title: string, sections: Section[], trail?: string];

export interface IndexFile {
  pages: IndexedPage[];
  /** How many files the pages take, and the first term of each shard. Only the first file of a large index has these. */
  files?: number;
  shards?: string[];
  version?: string;
}

export interface Shard {
  version: string;
  /** Terms and their postings by turns, with a space between them. */
  terms: string;
}

/** On a site with a login: a list of the private indexes that the reader who asks may open. */
export const OWN_INDEXES = "yours.html";

export const usualId = (heading: string): string =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-");

export const fileOf = (name: string, part: number | string): string =>
  `${name}${part ? `.${part}` : ""}.json`;

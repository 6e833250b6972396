// What the plugin that serves a site tells the others, so that none of them need know which plugin that is.
import { Audience, digest, type SiteBuilder } from "../../lib/internal.ts";
import { Fact } from "./Fact.ts";

export interface Login {
  /** False if it covers only the private pages. */
  coversAll: boolean;
  /** Where it covers all: globs of the URLs that it leaves open all the same. */
  public: string[];
  /** Absent where a visitor can't sign out, as with a password. */
  signOutUrl?: string;
  /** False where no person signs in, as with a JWT. */
  hasAccounts: boolean;
  /** The names that `private` may use. */
  groups: string[];
  /** The groups that have a member who may not read `private: true` pages, such as a client. */
  outsiders: string[];
}

export interface Host {
  /** Prefixes that the host answers itself, such as those of its login. */
  ownPaths: string[];
  /** The headers that its settings ask for at a URL, by their lower-case names. */
  headersAt(url: string): Record<string, string>;
  /** The settings in use that no other host can honour. */
  ownSettings: string[];
}

/** Under each language's home: the page on which the edge lists the sections of whoever asks. */
export const SECTIONS = "your-sections";

/** Stands for an audience in a URL, since a group's name may itself be a secret. */
export const aliasOf = ({ key }: Audience): string => digest(key).slice(0, 8);

export const LOGIN = new Fact<Login | undefined>("login");

/** The site's login, or undefined if it has none. Takes the builder, from `beforeBuild` on, or a template's `it`. */
export const loginOf = (site: Pick<SiteBuilder, "data">): Login | undefined => LOGIN.of(site);

/** Every group, and all whom the login admits. Undefined on a site with no groups. */
export function everyoneAt(site: Pick<SiteBuilder, "data">): Audience | undefined {
  const groups = loginOf(site)?.groups;
  return groups?.length ? Audience.of([Audience.ALLOWED, ...groups]) : undefined;
}

/** Whether some of a page's readers have signed in from outside, and so should not be shown where its sources are. */
export function hasOutsiders(site: Pick<SiteBuilder, "data">, { groups }: Audience): boolean {
  return groups.some((name) => loginOf(site)?.outsiders.includes(name));
}

/** True on a site with a login, whose theme has the script that asks the edge who is reading. */
export const FOLLOWS_READERS = new Fact<boolean>("follows readers");

/** Under each language's home: the folder of the lists from which that script draws. */
export const LISTS_FOLDER = "-/pages/";

/** Text files by URL, each with the URLs of others that a host may add to it for a reader who may see those. */
export const ANNEXES = new Fact<Record<string, string[] | undefined>>("annexes");

export const HOST = new Fact<Host>("host");

// What the plugin that serves a site tells the others, so that none of them need know which plugin that is.
import { Audience, type SiteBuilder } from "../../lib/index.ts";
import { Fact } from "./Fact.ts";

export interface Login {
  /** False if it covers only the private pages. */
  coversAll: boolean;
  /** Absent where a visitor can't sign out, as with a password. */
  signOutUrl?: string;
  groups: string[];
}

export interface Host {
  /** Prefixes that the host answers itself, such as those of its login. */
  ownPaths: string[];
  /** The headers that its settings ask for at a URL, by their lower-case names. */
  headersAt(url: string): Record<string, string>;
  /** The settings in use that no other host can honour. */
  ownSettings: string[];
}

/**
 * On an element of a private HTML file: the key of the audience that gets it. The host leaves it out for any other reader.
 * @example <li data-sitebuilder-readers="[hr]">…</li>
 */
export const READERS = "data-sitebuilder-readers";

/** Undefined on a site with no login. */
export const LOGIN = new Fact<Login | undefined>("login");
/** Every group, and all whom the login admits. Undefined on a site with no groups. */
export function everyoneAt(site: Pick<SiteBuilder, "data">): Audience | undefined {
  const groups = LOGIN.of(site)?.groups;
  return groups?.length ? Audience.of([Audience.ALLOWED, ...groups]) : undefined;
}

export const HOST = new Fact<Host>("host");

// What the plugin that serves a site tells the others, so that none of them need know which plugin that is.
import { Fact } from "../Fact.ts";

export interface Login {
  /** False if it covers only the private pages. */
  coversAll: boolean;
  /** Absent where a visitor can't sign out, as with a password. */
  signOutUrl?: string;
}

export interface Host {
  /** Prefixes that the host answers itself, such as those of its login. */
  ownPaths: string[];
  /** The headers that its settings ask for at a URL, by their lower-case names. */
  headersAt(url: string): Record<string, string>;
  /** The settings in use that no other host can honour. */
  ownSettings: string[];
}

/** Undefined on a site with no login. */
export const LOGIN = new Fact<Login | undefined>("login");
export const HOST = new Fact<Host>("host");

import { encodePath } from "../util/urls.ts";
import { git } from "./git.ts";

/** A repository's pages at its host. */
export interface Remote {
  /** Where a wiki's pages are. Absent for any other repository. */
  wiki?: string;
  view(path: string): string;
  edit(path: string): string;
}

/** The URL segments with which each git host shows a file, edits it, and lists its changes. */
const HOSTS: [host: RegExp, view: string, edit: string, history: string][] = [
  [/gitlab/, "-/blob", "-/edit", "-/commits"],
  [/bitbucket/, "src", "src", "history-node"],
  [/codeberg|gitea|forgejo/, "src/branch", "_edit", "commits/branch"],
  // An unknown host is taken to be like GitHub.
  [/./, "blob", "edit", "commits"],
];

/** The page that lists a file's changes, from the one that edits it. Undefined if that is no git host's. */
export function historyUrlOf(editUrl: string): string | undefined {
  if (/\/wiki\/[^/]+\/_edit$/.test(editUrl)) return editUrl.replace(/_edit$/, "_history");
  const host = /^https?:\/\/([^/]+)/.exec(editUrl)?.[1] ?? "";
  const [, , edit, history] =
    HOSTS.find(([pattern]) => pattern.test(editUrl.includes("/-/edit/") ? "gitlab" : host)) ?? [];
  const inRepository = new RegExp(`^(\\w+://[^/]+/[^/]+/.+?)/${edit}/`);
  return edit && inRepository.test(editUrl) ? editUrl.replace(inRepository, `$1/${history}/`) : undefined;
}

export function findRemote(root: string): Remote | undefined {
  const ask = (...args: string[]): string => git(root, ...args).trim();
  // Inside another repository, which ignores this folder, git would answer for that one.
  if (ask("rev-parse", "--show-prefix")) return undefined;
  const address =
    ask("config", "remote.origin.url") || ask("config", `remote.${ask("remote").split("\n")[0]}.url`);
  const url = URL.parse(address.replace(/^(?:[^@/:]+@)?([^/:]{2,}):(?!\/\/)/, "ssh://$1/"));
  if (!url?.hostname) return undefined;
  // The address may hold a token, so only its host and path are taken.
  const web = `https://${url.protocol.startsWith("http") ? url.host : url.hostname}${url.pathname.replace(/(\.git)?\/*$/, "")}`;
  if (web.endsWith(".wiki")) {
    const wiki = web.replace(/\.wiki$/, "/wiki");
    const view = (path: string): string => `${wiki}/${encodePath(path.replace(/.*\/|\.md$/g, ""))}`;
    return { wiki, view, edit: (path) => `${view(path)}/_edit` };
  }
  const branch =
    ask("symbolic-ref", "--short", "HEAD") ||
    ask("symbolic-ref", "--short", "refs/remotes/origin/HEAD").replace(/^origin\//, "") ||
    "HEAD";
  const [, view = "blob", edit = "edit"] = HOSTS.find(([host]) => host.test(url.hostname)) ?? [];
  const at =
    (way: string) =>
    (path: string): string =>
      `${web}/${way}${encodePath(`/${branch}/${path}`)}`;
  return { view: at(view), edit: at(edit) };
}

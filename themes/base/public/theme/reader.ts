// On a site with a login: shows each reader their own account, sidebar and lists. It gives `<html>` the attribute
// `data-reader`, which is `out`, `in`, or `guest` for someone who is signed in and not on the allow-list.
import { all, pathOf } from "./_dom.ts";
import {
  type Copy,
  drawing,
  type Each,
  fetchLists,
  forgetCopies,
  given,
  inSite,
  isOutOfDate,
  keepCopy,
  pageLists,
  readCopy,
} from "./_lists.ts";
import { addPosts } from "./_posts.ts";
import { askEdge, readHint, writeHint } from "./_session.ts";
import { drawTree } from "./_tree.ts";

const SIGN_OUT = "/ngrok/logout";

const root = document.documentElement.dataset;
const isPrivate = "private" in given;
const sections = inSite(given.asks ?? "/");
const home = pathOf(new URL("..", location.origin + sections));

/** The hint's value, while the reader is taken to be signed in. */
let session: string | undefined;
let copy: Copy | undefined;
let wasFetched = false;
let show: (copy: Copy | undefined) => void;

function draw(shown: Copy | undefined, each: Each): void {
  const reader = shown?.reader;
  const isSignedIn = Boolean(session);
  root.reader = !session ? "out" : reader?.isAllowed === false ? "guest" : "in";
  each<HTMLAnchorElement>(".sign-in", (link) => {
    link.hidden = isSignedIn;
    const wayBack = (): void => {
      link.search = `then=${encodeURIComponent(location.href.slice(location.origin.length))}`;
    };
    link.onclick = wayBack;
    wayBack();
  });
  each(".account", (menu) => {
    menu.hidden = !isSignedIn;
  });
  each("[data-who], [data-account]", (slot) => {
    if (reader?.account || !session) slot.textContent = reader?.account ?? "";
  });
  each<HTMLAnchorElement>(".sign-out", (link) => {
    if (!isPrivate) link.href = `${SIGN_OUT}?redirect_path=${encodeURIComponent(location.pathname)}`;
  });
  each<HTMLAnchorElement>("a.brand", (link) => {
    const own = reader?.opens.includes(home) ? `${home}/` : reader?.first;
    link.dataset.written ??= link.href;
    link.href = own ?? link.dataset.written;
  });
  each(":is(.menu, .more, .card) .lock", (lock) => {
    const link = lock.closest("a") as HTMLAnchorElement;
    lock.hidden = isSignedIn;
    (link.closest<HTMLElement>(".card") ?? link).hidden = isSignedIn && !reader?.opens.includes(pathOf(link));
  });
  drawTree(shown, each, isSignedIn, () => wasFetched || refresh());
  addPosts(shown, each);
}

function forget(): void {
  [session, copy] = [undefined, undefined];
  forgetCopies();
  show(copy);
}

async function refresh(): Promise<void> {
  wasFetched = true;
  const asked = session;
  try {
    const reader = asked ? await askEdge(sections, asked) : undefined;
    if (asked !== session) return;
    if (asked && !reader) {
      writeHint();
      forget();
      return refresh();
    }
    const own = isPrivate && !reader ? [] : [...pageLists, ...Object.keys(reader?.versions ?? {})];
    const fresh = await fetchLists(own, reader, copy);
    if (asked !== session) return;
    copy = fresh;
    if (own.length || reader) keepCopy(copy);
  } catch {
    copy = { time: 0, lists: {}, ...copy, failed: true };
  }
  show(copy);
}

/** Signing in leads through the reader's sections, since they are private: on to `?then=/a/`, or to their only section. */
function leadOn(): void {
  const query = new URLSearchParams(location.search);
  const isSections = pathOf(location) === pathOf({ pathname: sections });
  const then = isSections && query.has("then") && new URL(String(query.get("then")), location.href);
  const toOnlySection = (): void => {
    const [only, other] = all<HTMLAnchorElement>("[data-sections] a");
    if (only && !other) location.replace(only.href);
  };
  if (then && then.origin === location.origin) location.replace(then);
  else if (!isSections || query.has("home")) addEventListener("DOMContentLoaded", toOnlySection);
}

function start(): void {
  if (isPrivate && !readHint()) writeHint(Math.random().toString(36).slice(2));
  session = readHint() ?? (isPrivate ? "without cookies" : undefined);
  copy = readCopy();
  if (copy && copy.reader?.session !== session) {
    // A visitor who has just signed in keeps their folds.
    if (copy.reader) forgetCopies();
    copy = undefined;
  }
  leadOn();
  show = drawing(draw);
  if (isOutOfDate(copy)) void refresh();
  show(copy);

  addEventListener("click", ({ target }) => {
    if (!(target as Element).closest?.(`a[href^="${SIGN_OUT}"]`)) return;
    writeHint();
    forget();
  });
  // Another tab may have signed in or out, and Back may bring a page back as it was left.
  const recheck = (): void => {
    if (document.hidden || readHint() === session || session === "without cookies") return;
    forget();
    session = readHint();
    void refresh();
  };
  document.addEventListener("visibilitychange", recheck);
  addEventListener("pageshow", recheck);
  // `sitebuilder dev` sends this after each build.
  addEventListener("sitebuilt", refresh);
}

// On a site with its own `head.eta`, both the header and the sidebar load this.
if (!root.reader) start();

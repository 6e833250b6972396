// Draws the sidebar on a site with no login. `reader.ts` does that, and more, on a site with one.
import { drawing, fetchLists, isOutOfDate, keepCopy, pageLists, readCopy } from "./_lists.ts";
import { drawTree } from "./_tree.ts";

let copy = readCopy();
let wasFetched = false;
const show = drawing((shown, each) => drawTree(shown, each, false, () => wasFetched || refresh()));

async function refresh(): Promise<void> {
  wasFetched = true;
  try {
    copy = await fetchLists(pageLists);
    keepCopy(copy);
  } catch {
    copy = { time: 0, lists: {}, ...copy, failed: true };
  }
  show(copy);
}

if (isOutOfDate(copy)) void refresh();
show(copy);
// `sitebuilder dev` sends this after each build.
addEventListener("sitebuilt", refresh);

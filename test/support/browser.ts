import { existsSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";

const NAME = process.env.CHROMIUM ?? "chromium";
const OFFLINE = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** A tab in the installed Chromium. `requested` gathers every URL it asks for, and only loopback ones are sent. */
export async function openTab(options = {}, launch = {}) {
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => resolve(folder, NAME))
    .find(existsSync);
  if (!executablePath) throw new Error("Install Chromium, or set CHROMIUM to its path.");
  const browser = await chromium.launch({
    ...launch,
    executablePath,
    args: [...OFFLINE, "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
  onTestFinished(() => browser.close());
  const tab = await browser.newPage(options);
  const requested = [];
  tab.on("request", (request) => requested.push(request.url()));
  return { tab, requested };
}

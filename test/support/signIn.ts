// Serves a policy on loopback, with a stand-in for ngrok's session and for the login provider.
import { onTestFinished } from "vitest";
import { parse } from "yaml";
import { readRequest, sendResponse } from "../../plugins/ngrok/edge/http.ts";
import { LocalEdge } from "../../plugins/ngrok/edge/LocalEdge.ts";
import { listen } from "./FakeNgrok.ts";

/**
 * The provider is on another origin, and has a link for each of `accounts`. `asked` gathers the requests that reach the site,
 * as `STATUS PATH`. `deploy` serves another policy, with the internal endpoints that it forwards to.
 */
export async function serveWithLogin(policy, accounts = [], shards = {}) {
  const asked = [];
  let live = { policy: parse(policy), shards };
  const provider = await listen((message, out) => {
    const back = new URL(message.url, site.url).searchParams.get("back");
    const links = accounts.map(
      (who) => `<a href="${site.url}/ngrok/callback?${new URLSearchParams({ who, back })}">${who}</a>`,
    );
    out
      .writeHead(200, { "content-type": "text/html" })
      .end(`<link rel=icon href="data:,">${links.join(" ")}`);
  });
  const site = await listen(async (message, out) => {
    const { pathname, searchParams } = new URL(message.url, site.url);
    const leadTo = (location, session) =>
      out
        .writeHead(302, {
          location,
          ...(session && { "set-cookie": `session=${session}; Path=/; HttpOnly` }),
        })
        .end();
    const toProvider = (back) => leadTo(`${provider.url}/?${new URLSearchParams({ back })}`);
    out.on("finish", () => asked.push(`${out.statusCode} ${pathname}`));
    const next = searchParams.get("redirect_path") ?? "/";
    if (pathname === "/ngrok/callback") return leadTo(searchParams.get("back"), searchParams.get("who"));
    if (pathname === "/ngrok/logout") return leadTo(next, "; Max-Age=0");
    if (pathname === "/ngrok/login") return toProvider(next);
    const email = /session=([^;]+)/.exec(message.headers.cookie ?? "")?.[1];
    const forward = (url, request) => new LocalEdge(parse(live.shards[url])).handle(request);
    const answer = new LocalEdge(live.policy, { email, signedOut: !email, forward }).handle(
      await readRequest(message),
    );
    if (answer.headers.location?.[0] === "/ngrok/login") return toProvider(message.url);
    sendResponse(answer, out);
  });
  onTestFinished(() => Promise.all([site.close(), provider.close()]));
  const deploy = (policy, shards = {}) => {
    live = { policy: parse(policy), shards };
  };
  return { url: site.url, asked, deploy };
}

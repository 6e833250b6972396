import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { isInside, type SiteBuilder, sourcesOf } from "../../lib/internal.ts";
import { isLoopback, readRequest, respond, sendResponse } from "../../plugins/ngrok/commands.ts";
import { LOCAL_URL } from "../../plugins/shared/siteData.ts";
import type { Request } from "../flags.ts";
import type { Terminal } from "../terminal.ts";
import { EVENTS_URL, RELOAD_SCRIPT, SCRIPT_URL, withReload } from "./browser.ts";
import { Preview } from "./Preview.ts";
import { sendObject } from "./sendObject.ts";
import { codeReporter, HOST, PORT_VARIABLE, supervise } from "./supervisor.ts";
import {
  asVisitor,
  chooseVisitor,
  SIGN_IN,
  SIGN_OUT,
  SWITCH_URL,
  signInPage,
  switcherFor,
  visitorIn,
} from "./switcher.ts";
import { watchFolder } from "./watch.ts";

export async function dev(builder: SiteBuilder, { port, who }: Request, terminal: Terminal): Promise<void> {
  const assigned = process.env[PORT_VARIABLE];
  if (!assigned || !process.send) return supervise(port, terminal, builder.flags.docs);
  process.on("disconnect", () => process.exit());
  await serve(builder, Number(assigned), who, terminal);
}

async function serve(
  builder: SiteBuilder,
  port: number,
  fixed: string | undefined,
  terminal: Terminal,
): Promise<void> {
  // Full URLs, as in the feed, lead to this server.
  builder.use({
    version: 1,
    onAssetsLoaded: () => LOCAL_URL.provide(builder, () => `http://localhost:${port}`),
  });
  const preview = new Preview(builder, terminal, fixed);
  const listeners = new Set<ServerResponse>();
  const announce = (listener: ServerResponse): unknown =>
    listener.write(`retry: 250\ndata: ${JSON.stringify(preview.news)}\n\n`);
  const reportCode = codeReporter();
  preview.onNews = () => {
    listeners.forEach(announce);
    preview.idle().then(reportCode);
  };

  const handle = async (message: IncomingMessage, out: ServerResponse): Promise<void> => {
    // Private pages are served here without their login, so no other site's name may reach them.
    if (!isLoopback(URL.parse(`http://${message.headers.host}`)?.hostname ?? "")) {
      return sendResponse(
        respond(403, { "content-type": "text/plain" }, "The dev server answers only to localhost.\n"),
        out,
      );
    }
    if (message.url === SCRIPT_URL)
      return sendResponse(respond(200, { "content-type": "text/javascript" }, RELOAD_SCRIPT), out);
    const request = await readRequest(message);
    await preview.ready;
    if (message.url === EVENTS_URL) {
      listeners.add(out.writeHead(200, { "content-type": "text/event-stream", "cache-control": "no-store" }));
      announce(out.on("close", () => listeners.delete(out)));
      return;
    }
    // The script can't be added to a compressed page, nor its version to a 304.
    const wantsPage = request.headers.accept?.[0]?.includes("text/html");
    if (wantsPage) for (const name of ["accept-encoding", "if-none-match"]) delete request.headers[name];
    const { visitors } = preview;
    const hasPeople = Boolean(visitors?.samples.length);
    const who = fixed ?? (hasPeople ? visitorIn(request) : undefined);
    const [path = ""] = request.target.split("?");
    const object = visitors?.objectAt(path);
    if (object) return sendObject(object, message, out);
    if (hasPeople && (path === SWITCH_URL || path === SIGN_OUT))
      return sendResponse(chooseVisitor(request), out);
    let answer = hasPeople && path === SIGN_IN ? signInPage() : preview.answer(request, who);
    // The switch has taken the place of the browser's prompt for a password.
    if (who && wantsPage && visitors?.asksForPassword && answer.status === 401) answer = signInPage();
    const response = hasPeople
      ? asVisitor(answer, request, who ?? (visitors?.asksForPassword ? undefined : ""))
      : answer;
    const switcher = visitors ? switcherFor(visitors, who, Boolean(fixed)) : "";
    // Back must not show what someone else was given, nor name them.
    if (switcher && wantsPage) response.headers["cache-control"] = ["no-store"];
    sendResponse(
      response.headers["content-encoding"] ? response : withReload(response, preview.news, switcher),
      out,
    );
  };

  const watchAlso = await watchFolder(
    builder.src,
    (path) => preview.onChange(path),
    terminal,
    sourcesOf(builder).top.holdsOtherFiles,
  );
  builder.reporter.outdated = () => preview.onChange();
  builder.reporter.dependency = (path) =>
    isInside(builder.src, path) || path.includes("node_modules") || watchAlso([path]);
  preview.onChange();
  const server = createServer((message, out) =>
    handle(message, out).catch((error) => {
      if (!message.errored) terminal.error(error);
      out.destroy();
    }),
  );
  await once(server.listen(port, HOST), "listening");
  await preview.ready;
  terminal.info(`Serving the policy at http://${HOST}:${port}/`);
}

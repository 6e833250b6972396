import type { IncomingMessage, ServerResponse } from "node:http";
import { buffer } from "node:stream/consumers";
import type { EdgeRequest, EdgeResponse } from "./request.ts";

export async function readRequest(message: IncomingMessage): Promise<EdgeRequest> {
  return {
    method: message.method ?? "GET",
    origin: `http://${message.headers.host}`,
    target: (message.url ?? "/").replace(/^([^?]*)\?$/, "$1"),
    headers: { ...message.headersDistinct } as EdgeRequest["headers"],
    body: await buffer(message),
  };
}

export function sendResponse({ status, headers, body }: EdgeResponse, out: ServerResponse): void {
  if (status === 0) out.destroy();
  else if (status === 204 || status === 304) out.writeHead(status, headers).end();
  else out.writeHead(status, { ...headers, "content-length": body.length }).end(body);
}

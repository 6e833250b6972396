import { type MessagePort, workerData } from "node:worker_threads";
import { commonmark, renderMarkdown } from "./commonmark.ts";
import type { Job, JobResult } from "./RenderAhead.ts";

const port: MessagePort = workerData;
const md = commonmark();

port.on("message", ({ id, texts, taken }: Job) => {
  if (Atomics.exchange(taken, 0, 1)) return;
  port.postMessage({ id, html: texts.map((text) => renderMarkdown(md, text)) } satisfies JobResult);
});

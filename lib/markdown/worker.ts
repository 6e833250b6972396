import { type MessagePort, workerData } from "node:worker_threads";
import { commonmark, renderMarkdown } from "./commonmark.ts";
import type { Extension, Job, JobResult } from "./RenderAhead.ts";

const { port, extensions }: { port: MessagePort; extensions: Extension[] } = workerData;
const md = commonmark();
for (const { url, options } of extensions) (await import(url)).default(md, options);

port.on("message", ({ id, names, texts, taken }: Job) => {
  if (Atomics.exchange(taken, 0, 1)) return;
  const html = texts.map((text, index) => renderMarkdown(md, text, { filePath: names[index] }));
  port.postMessage({ id, html } satisfies JobResult);
});

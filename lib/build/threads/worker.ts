import { workerData } from "node:worker_threads";
import { commonmark } from "../../markdown/commonmark.ts";
import type { Job, JobResult, Setup } from "./Pool.ts";
import { type PageReader, perform } from "./tasks.ts";

const { port, extensions, readers: urls }: Setup = workerData;
const md = commonmark();
for (const { url, options } of extensions) (await import(url)).default(md, options);
const readers: PageReader[] = await Promise.all(urls.map((url) => import(url)));

port.on("message", ({ id, tasks, taken }: Job) => {
  if (Atomics.exchange(taken, 0, 1)) return;
  port.postMessage({ id, results: tasks.map((task) => perform(task, md, readers)) } satisfies JobResult);
});

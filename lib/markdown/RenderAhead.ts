import { extname } from "node:path";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";

export interface Job {
  id: number;
  texts: string[];
  /** Shared between threads. Whichever sets it first does the job. */
  taken: Int32Array;
}

export interface JobResult {
  id: number;
  html: string[];
}

const JOB_SIZE = 24;

/**
 * Renders Markdown on other threads while the main one is still loading. It is only a head start: the
 * main thread never waits, and does whatever is not ready itself, so a slow or dead worker costs nothing.
 */
export class RenderAhead {
  readonly #threads: { worker: Worker; port: MessagePort }[];
  readonly #render: (text: string) => string;
  readonly #jobs: Job[] = [];
  readonly #results: string[][] = [];
  readonly #slots = new Map<string, [job: number, index: number]>();
  #texts: string[] = [];
  /** Workers take jobs from the front, so the main thread fills its spare time from the back. */
  #spare = Number.POSITIVE_INFINITY;

  constructor(threads: number, render: (text: string) => string) {
    this.#threads = Array.from({ length: threads }, startThread);
    this.#render = render;
  }

  add(name: string, text: string): void {
    this.#slots.set(name, [this.#jobs.length, this.#texts.length]);
    if (this.#texts.push(text) < JOB_SIZE) return;
    const job = {
      id: this.#jobs.length,
      texts: this.#texts,
      taken: new Int32Array(new SharedArrayBuffer(4)),
    };
    this.#jobs.push(job);
    this.#texts = [];
    this.#threads[job.id % this.#threads.length]?.port.postMessage(job);
  }

  /** The HTML for `name`, if `text` is still what was added under it. */
  take(name: string, text: string): string | undefined {
    const [id = -1, index = -1] = this.#slots.get(name) ?? [];
    if (this.#jobs[id]?.texts[index] !== text) return undefined;
    while (!this.#results[id] && !this.#receive(id) && this.#doSpareJob());
    return this.#results[id]?.[index];
  }

  stop(): void {
    for (const { worker, port } of this.#threads) {
      port.close();
      void worker.terminate();
    }
  }

  #receive(id: number): boolean {
    for (const { port } of this.#threads) {
      for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) {
        const result: JobResult = next.message;
        this.#results[result.id] = result.html;
      }
    }
    return id in this.#results;
  }

  #doSpareJob(): boolean {
    this.#spare = Math.min(this.#spare, this.#jobs.length) - 1;
    const job = this.#jobs[this.#spare];
    if (!job) return false;
    try {
      if (!Atomics.exchange(job.taken, 0, 1)) this.#results[job.id] = job.texts.map(this.#render);
    } catch {
      // The page at fault fails again in its own turn, under its own name.
    }
    return true;
  }
}

function startThread(): { worker: Worker; port: MessagePort } {
  const { port1, port2 } = new MessageChannel();
  const entry = new URL(`./worker${extname(import.meta.url)}`, import.meta.url);
  const options = { workerData: port2, transferList: [port2] };
  // Node's threads don't inherit the loader that reads TypeScript.
  const viaLoader = `const { createRequire } = require("node:module");
    createRequire(${JSON.stringify(entry)})("tsx/esm/api").register();
    import(${JSON.stringify(entry)});`;
  const needsLoader = entry.pathname.endsWith(".ts") && !process.versions.bun;
  const worker = needsLoader ? new Worker(viaLoader, { ...options, eval: true }) : new Worker(entry, options);
  worker.on("error", () => {}).unref();
  return { worker, port: port1 };
}

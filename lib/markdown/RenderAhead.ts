import { extname } from "node:path";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";

import { importable } from "../load/modules.ts";

/** A markdown-it plugin, as a thread is told of it. */
export interface Extension {
  url: string;
  options: unknown;
}

export interface Job {
  id: number;
  names: string[];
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
  readonly #render: (text: string, name: string) => string;
  readonly #jobs: Job[] = [];
  readonly #results: string[][] = [];
  readonly #slots = new Map<string, [job: number, index: number]>();
  #names: string[] = [];
  #texts: string[] = [];
  /** Workers take jobs from the front, so the main thread fills its spare time from the back. */
  #spare = Number.POSITIVE_INFINITY;

  static async start(
    threads: number,
    extensions: Extension[],
    render: (text: string, name: string) => string,
  ): Promise<RenderAhead> {
    const own = new URL(`./worker${extname(import.meta.url)}`, import.meta.url).href;
    const [entry = "", ...urls] = await Promise.all(
      [own, ...extensions.map(({ url }) => url)].map(importable),
    );
    const loadable = extensions.map(({ options }, index) => ({ url: urls[index] ?? "", options }));
    return new RenderAhead(
      Array.from({ length: threads }, () => startThread(entry, loadable)),
      render,
    );
  }

  private constructor(
    threads: { worker: Worker; port: MessagePort }[],
    render: (text: string, name: string) => string,
  ) {
    this.#threads = threads;
    this.#render = render;
  }

  add(name: string, text: string): void {
    this.#slots.set(name, [this.#jobs.length, this.#texts.length]);
    this.#names.push(name);
    if (this.#texts.push(text) < JOB_SIZE) return;
    const job = {
      id: this.#jobs.length,
      names: this.#names,
      texts: this.#texts,
      taken: new Int32Array(new SharedArrayBuffer(4)),
    };
    this.#jobs.push(job);
    [this.#names, this.#texts] = [[], []];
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
      if (!Atomics.exchange(job.taken, 0, 1))
        this.#results[job.id] = job.texts.map((text, index) => this.#render(text, job.names[index] ?? ""));
    } catch {
      // The page at fault fails again in its own turn, under its own name.
    }
    return true;
  }
}

function startThread(entry: string, extensions: Extension[]): { worker: Worker; port: MessagePort } {
  const { port1, port2 } = new MessageChannel();
  const worker = new Worker(new URL(entry), {
    workerData: { port: port2, extensions },
    transferList: [port2],
  });
  worker.on("error", () => {}).unref();
  return { worker, port: port1 };
}

import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import type { Extension } from "../../markdown/Markdown.ts";
import type { Task } from "./tasks.ts";

/** What a worker is told as it starts. */
export interface Setup {
  port: MessagePort;
  extensions: Extension[];
  readers: string[];
}

export interface Job {
  id: number;
  tasks: Task[];
  /** Shared between threads. Whichever sets it first does the job. */
  taken: Int32Array;
}

export interface JobResult {
  id: number;
  results: unknown[];
}

const JOB_SIZE = 32;

/**
 * Worker threads that compute results before the main thread needs them. It never waits for one: it does
 * whatever is not ready itself, so a slow or dead worker costs nothing.
 */
export class Pool {
  readonly #threads: { worker: Worker; port: MessagePort }[];
  readonly #perform: (task: Task) => unknown;
  readonly #jobs: Job[] = [];
  readonly #results: unknown[][] = [];
  readonly #slots = new Map<string, [job: number, index: number]>();
  #tasks: Task[] = [];
  /** Workers take jobs from the front, so the main thread fills its spare time from the back. */
  #spare = 0;

  constructor(size: number, entry: string, setup: Omit<Setup, "port">, perform: (task: Task) => unknown) {
    this.#perform = perform;
    this.#threads = Array.from({ length: size }, () => {
      const { port1, port2: port } = new MessageChannel();
      const worker = new Worker(new URL(entry), { workerData: { ...setup, port }, transferList: [port] });
      worker.on("error", () => {}).unref();
      return { worker, port: port1 };
    });
  }

  add(name: string, task: Task): void {
    this.#slots.set(name, [this.#jobs.length, this.#tasks.length]);
    if (this.#tasks.push(task) < JOB_SIZE) return;
    const job = {
      id: this.#jobs.length,
      tasks: this.#tasks,
      taken: new Int32Array(new SharedArrayBuffer(4)),
    };
    this.#spare = this.#jobs.push(job);
    this.#tasks = [];
    this.#threads[job.id % this.#threads.length]?.port.postMessage(job);
  }

  /** The result of the task that was added under `name`, if `isWanted` still holds for that task. */
  take(name: string, isWanted: (task: Task) => boolean): unknown {
    const [id = -1, index = -1] = this.#slots.get(name) ?? [];
    const task = this.#jobs[id]?.tasks[index];
    if (!task || !isWanted(task)) return undefined;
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
        const { id, results }: JobResult = next.message;
        this.#results[id] = results;
      }
    }
    return id in this.#results;
  }

  #doSpareJob(): boolean {
    const job = this.#jobs[--this.#spare];
    if (!job) return false;
    try {
      if (!Atomics.exchange(job.taken, 0, 1)) this.#results[job.id] = job.tasks.map(this.#perform);
    } catch {
      // The page at fault fails again in its own turn, under its own name.
    }
    return true;
  }
}

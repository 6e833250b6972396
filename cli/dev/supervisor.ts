import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { dirname, resolve } from "node:path";
import { BuildError, runningCode, textOf } from "../../lib/internal.ts";
import { SETTINGS_FILE } from "../../lib/sources/DocsFolder.ts";
import { readEnvFile } from "../launcher/env.ts";
import type { Terminal } from "../terminal.ts";
import { watchPaths } from "./watch.ts";

export const HOST = "127.0.0.1";
/** Set for the process that serves. */
export const PORT_VARIABLE = "SITEBUILDER_DEV_PORT";

const SETTLE_MS = 50;
const CODE = /\.([cm]?[jt]sx?|json|env)$/;

/** Runs the server in a child process, and starts a new one whenever the code that it runs changes. */
export async function supervise(wantedPort: number, terminal: Terminal, docs?: string): Promise<void> {
  const port = await freePort(wantedPort);
  // What came from .env is left for each child to read anew.
  const fromFile = readEnvFile().values;
  const inherited = Object.entries(process.env).filter(([name, value]) => fromFile[name] !== value);
  const running = new Map<string, string | undefined>([[resolve(".env"), undefined], ...runningCode()]);
  // The login is read once, at the start.
  if (docs) running.set(resolve(docs, SETTINGS_FILE), textOf(resolve(docs, SETTINGS_FILE)));
  const foldersOf = (files: Iterable<string>): string[] => [...new Set([...files].map(dirname))];
  let child: ChildProcess | undefined;
  let mayBeMended = false;
  let watchesAll = false;

  const start = (): ChildProcess =>
    fork(process.argv[1] ?? "", process.argv.slice(2), {
      env: { ...Object.fromEntries(inherited), [PORT_VARIABLE]: String(port) },
    })
      .on("message", (code: [file: string, text: string][]) => {
        for (const [file, text] of code) running.set(file, text);
        watchAlso(foldersOf(code.map(([file]) => file)));
        onChange();
      })
      .on("exit", async (status) => {
        if (!status) return;
        // Code that does not load can't say what it imports, so any code in the project may be what mends it.
        if (!watchesAll) await watchPaths(["."], onAnyChange, terminal);
        watchesAll = true;
        terminal.info("Waiting for a change to the code.");
      });

  const restart = async (): Promise<void> => {
    const changed = [...running].filter(([file, text]) => textOf(file) !== text);
    if (!changed.length && !mayBeMended) return;
    mayBeMended = false;
    for (const [file] of changed) running.set(file, textOf(file));
    terminal.info("The code changed. Restarting.");
    if (child?.exitCode === null && child.kill()) await once(child, "exit");
    child = start();
  };
  let restarts = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;
  const onChange = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      restarts = restarts.then(restart).catch((error) => terminal.error(error));
    }, SETTLE_MS);
  };
  const onAnyChange = (path: string): void => {
    if (!child?.exitCode || !CODE.test(path)) return;
    mayBeMended = true;
    onChange();
  };
  const watchAlso = await watchPaths(foldersOf(running.keys()), onChange, terminal, { depth: 0 });
  child = start();
}

/** In the child: tells the supervisor of modules that it has not yet been told of. */
export function codeReporter(): () => void {
  const told = new Set<string>();
  return () => {
    const news = [...runningCode()].filter(([file]) => !told.has(file));
    for (const [file] of news) told.add(file);
    if (news.length) process.send?.(news);
  };
}

async function freePort(port: number): Promise<number> {
  const server = createServer().listen(port, HOST);
  try {
    await once(server, "listening");
  } catch (error) {
    const why =
      (error as NodeJS.ErrnoException).code === "EADDRINUSE" ? "is already in use" : "can't be opened";
    throw new BuildError({
      message: `port ${port} ${why}`,
      hint: `Choose another: npm run dev -- --port ${port + 1}`,
    });
  }
  const { port: found } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return found;
}

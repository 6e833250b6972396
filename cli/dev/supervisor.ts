import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { dirname } from "node:path";
import { BuildError } from "../../lib/index.ts";
import { packageCode, projectCode } from "../../plugins/support/code.ts";
import type { Terminal } from "../terminal.ts";
import { watchPaths } from "./watch.ts";

export const HOST = "127.0.0.1";
/** Set for the process that serves. */
export const PORT_VARIABLE = "SITEBUILDER_DEV_PORT";

const SETTLE_MS = 50;
/** Room for a whole rebuild's short-lived objects, which otherwise cost a large site a quarter of its time. */
const ROOMY_HEAP = ["--max-semi-space-size=64"];

/** Runs the server in a child process, and starts a new one whenever the project's code changes. */
export async function supervise(wantedPort: number, terminal: Terminal): Promise<void> {
  const port = await freePort(wantedPort);
  const readCode = (): [string, string][] =>
    [...projectCode(), ...packageCode()].filter(([file]) => !/[/\\]node_modules[/\\]/.test(file));
  const foldersOf = (code: [string, string][]): string[] => [...new Set(code.map(([file]) => dirname(file)))];
  const start = (): ChildProcess =>
    fork(process.argv[1] ?? "", process.argv.slice(2), {
      env: { ...process.env, [PORT_VARIABLE]: String(port) },
      execArgv: [...process.execArgv, ...(process.versions.bun ? [] : ROOMY_HEAP)],
    }).on("exit", (code) => {
      if (code) terminal.info("Waiting for a change to the code.");
    });

  let running = readCode();
  let child: ChildProcess | undefined;
  let restarts = Promise.resolve();
  const restart = async (): Promise<void> => {
    const code = readCode();
    if (JSON.stringify(code) === JSON.stringify(running)) return;
    running = code;
    watchAlso(foldersOf(code));
    terminal.info("The code changed. Restarting.");
    if (child?.exitCode === null && child.kill()) await once(child, "exit");
    child = start();
  };
  let timer: NodeJS.Timeout | undefined;
  const onChange = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      restarts = restarts.then(restart).catch((error) => terminal.error(error));
    }, SETTLE_MS);
  };
  const watchAlso = await watchPaths(foldersOf(running), onChange, (error) => terminal.error(error), 0);
  child = start();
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

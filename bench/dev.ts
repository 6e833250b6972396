import { spawn } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { median } from "./measure.ts";

export interface DevServer {
  /** Saves a change to the page, and gives the milliseconds until a request shows it. */
  edit(): Promise<number>;
}

/** Runs `use` on a dev server that serves `file` at `path`. */
export async function withDevServer<T>(
  cwd: string,
  command: string[],
  [file, path]: [file: string, path: string],
  use: (server: DevServer) => Promise<T>,
): Promise<T> {
  const child = spawn(process.execPath, [...command, "dev", "--port", "0"], {
    cwd,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const source = readFileSync(join(cwd, file), "utf8");
  try {
    const origin = await new Promise<string>((resolve, reject) => {
      child.on("exit", () => reject(new Error("the dev server stopped")));
      child.stdout.on("data", (chunk) => /http:\/\/[\d.:]+/.exec(chunk)?.forEach(resolve));
    });
    let [edits, etag] = [0, '""'];
    const edit = async (): Promise<number> => {
      const [mark, start] = [`Edit ${++edits}.`, performance.now()];
      writeFileSync(join(cwd, file), `${source}\n${mark}\n`);
      for (;;) {
        // A conditional request, as a browser's reload is.
        const response = await fetch(origin + path, { headers: { "if-none-match": etag } });
        etag = response.headers.get("etag") ?? etag;
        if ((await response.text()).includes(mark)) return performance.now() - start;
      }
    };
    return await use({ edit });
  } finally {
    child.kill();
    writeFileSync(join(cwd, file), source);
  }
}

export async function saveToResponse({ edit }: DevServer): Promise<string> {
  const times: number[] = [];
  while (times.length < 21) times.push(await sleep(300).then(edit));
  return `${median(times).toFixed(0)} ms`;
}

import { spawn } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { median } from "./measure.ts";

const PORT = "18731";
/** Between saves, so that some come while a server still works on the one before, and some after. */
const PAUSES_MS = [300, 900, 2500];

/** Saves a page again and again under a dev server, and times how long it takes until a request shows each change. */
export async function saveToResponse(
  cwd: string,
  commandFor: (port: string) => string[],
  file: string,
  path: string,
): Promise<string> {
  const [program = "", ...args] = commandFor(PORT);
  const child = spawn(program, args, { cwd, stdio: ["ignore", "ignore", "inherit"] });
  const source = readFileSync(join(cwd, file), "utf8");
  const shows = async (mark: string): Promise<void> => {
    const read = (): Promise<string> =>
      fetch(`http://127.0.0.1:${PORT}${path}`).then(
        (response) => response.text(),
        () => "",
      );
    while (!(await read()).includes(mark)) {
      if (child.exitCode !== null) throw new Error("the dev server stopped");
      await sleep(2);
    }
  };
  try {
    await shows("</h1>");
    const times: number[] = [];
    for (let edit = 0; edit < 21; edit++) {
      await sleep(PAUSES_MS[edit % PAUSES_MS.length]);
      const start = performance.now();
      writeFileSync(join(cwd, file), `${source}\nEdit ${edit}.\n`);
      await shows(`Edit ${edit}.`);
      times.push(performance.now() - start);
    }
    return `${median(times).toFixed(0)} ms, and at most ${Math.max(...times).toFixed(0)} ms`;
  } finally {
    child.kill();
    await sleep(500);
    writeFileSync(join(cwd, file), source);
  }
}

import { spawnSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";

export interface Contender {
  cwd: string;
  command: string[];
  /** Removed before each run, off the clock. */
  clean?: string[];
  /** Runs before each run, off the clock. */
  before?(): void;
}

export interface Result {
  seconds: number;
  mebibytes: number;
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? Number.NaN;
}

export function run(cwd: string, [program = "", ...args]: string[]): string {
  const { status, error, stdout, stderr } = spawnSync(program, args, { cwd, encoding: "utf8" });
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed: ${error?.message ?? stderr}`);
  return stdout;
}

export function isInstalled(program: string): boolean {
  return !spawnSync(program, ["--help"]).error;
}

/** Times whole processes in turns, so that a slow spell of the machine hits all alike. The first round warms up. */
export function race(contenders: Record<string, Contender>, rounds: number, warmUp = 1): Map<string, Result> {
  const entries = Object.entries(contenders).map(([name, contender]) => ({
    name,
    contender,
    runs: [] as Result[],
  }));
  for (let round = 0; round < warmUp + rounds; round++) {
    for (const { contender, runs } of entries) runs.push(timeOnce(contender));
  }
  return new Map(
    entries.map(({ name, runs }) => [
      name,
      {
        seconds: median(runs.slice(warmUp).map(({ seconds }) => seconds)),
        mebibytes: median(runs.slice(warmUp).map(({ mebibytes }) => mebibytes)),
      },
    ]),
  );
}

function timeOnce({ cwd, command, clean = [], before }: Contender): Result {
  before?.();
  for (const path of clean) rmSync(join(cwd, path), { recursive: true, force: true });
  const report = join(cwd, "..", "memory.txt");
  const start = performance.now();
  run(cwd, ["time", "--format=%M", `--output=${report}`, ...command]);
  return {
    seconds: (performance.now() - start) / 1000,
    mebibytes: Number(readFileSync(report, "utf8")) / 1024,
  };
}

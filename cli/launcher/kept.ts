import { accessSync, constants, readdirSync, rmSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { openChecked, writeChecked } from "../../plugins/support/checkedFile.ts";
import { checksum, textOf, versionOfDependencies } from "../../plugins/support/code.ts";
import type { Program } from "./program.ts";

const FOLDER = "node_modules/.cache/sitebuilder";
/** Its body is the code, and then what V8 made of it. A linked folder of packages may serve several projects. */
const FILE = `${FOLDER}/${checksum([resolve()]).slice(0, 16)}.bin`;
const MOST_PROJECTS = 8;

export interface Kept extends Program {
  compiled?: Buffer;
}

interface Head {
  kind: Program["kind"];
  paths: string[];
  /** The code's, in bytes. */
  length: number;
  version: string;
}

export function canKeep(): boolean {
  try {
    accessSync("node_modules", constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** The last run's program, if nothing that went into it has changed. */
export async function readKept(): Promise<Kept | undefined> {
  try {
    const { head, body } = openChecked<Head>(FILE);
    const { kind, paths, length, version } = head;
    const files = new Map(paths.map((path) => [path, textOf(path) ?? ""]));
    if (version !== versionOf(files)) return undefined;
    const bytes = await body();
    const [code, compiled] = [bytes.toString("utf8", 0, length), bytes.subarray(length)];
    return { kind, code, files, compiled: compiled.length ? compiled : undefined };
  } catch {
    // One that is missing or damaged only costs time.
    return undefined;
  }
}

/** Returns a function that saves the program. What it depends on is noted now, since that may change as it runs. */
export function keeper({ kind, code, files }: Program): (compiled?: Buffer) => void {
  const version = versionOf(files);
  return (compiled = Buffer.alloc(0)) => {
    const bytes = Buffer.from(code);
    const head: Head = { kind, paths: [...files.keys()], length: bytes.length, version };
    try {
      writeChecked(FILE, head, [bytes, compiled]);
      dropOldest();
    } catch {
      // Being unable to keep it only costs time.
    }
  };
}

function dropOldest(): void {
  const paths = readdirSync(FOLDER).map((name) => `${FOLDER}/${name}`);
  const newestFirst = paths.sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
  for (const path of newestFirst.slice(MOST_PROJECTS)) rmSync(path);
}

function versionOf(files: Map<string, string>): string {
  // A new file beside one that is imported may take its place.
  const folders = [...new Set([...files.keys()].map(dirname))];
  const names = folders.flatMap((folder) =>
    readdirSync(folder).filter((name) => /\.[cm]?[jt]sx?$/.test(name)),
  );
  const settings = ["tsconfig.json", ...folders.map((folder) => `${folder}/package.json`)].map(textOf);
  const inputs = [resolve(), versionOfDependencies(), ...files.values(), names.join("/"), ...settings];
  return checksum(inputs.map((text) => `${text}\0`));
}

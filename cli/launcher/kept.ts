import { accessSync, constants, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { checksum, textOf, versionOfDependencies } from "../../plugins/support/code.ts";
import { writePrivateFile } from "../../plugins/support/files.ts";
import type { Program } from "./program.ts";

const FOLDER = "node_modules/.cache/sitebuilder";
/** A line of JSON, the code, and what V8 made of it. A linked folder of packages may serve several projects. */
const FILE = `${FOLDER}/${checksum([resolve()]).slice(0, 16)}.bin`;
const MOST_PROJECTS = 8;

export interface Kept extends Program {
  compiled?: Buffer;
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
export function readKept(): Kept | undefined {
  try {
    const file = readFileSync(FILE);
    const start = file.indexOf("\n") + 1;
    const { kind, paths, length, version, check } = JSON.parse(file.toString("utf8", 0, start));
    const files = new Map<string, string>(paths.map((path: string) => [path, textOf(path) ?? ""]));
    if (version !== versionOf(files) || check !== checksum([file.subarray(start)])) return undefined;
    const [code, compiled] = [file.toString("utf8", start, start + length), file.subarray(start + length)];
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
    const body = [Buffer.from(code), compiled];
    const head = { kind, paths: [...files.keys()], length: body[0]?.length, version, check: checksum(body) };
    try {
      writePrivateFile(FILE, [`${JSON.stringify(head)}\n`, ...body]);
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

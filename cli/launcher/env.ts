import { existsSync, readFileSync } from "node:fs";
import { parseEnv } from "node:util";
import { decodeText } from "../../lib/load/decode.ts";

/** Adds the settings in `.env` to the environment, where it has no value of its own. */
export function loadEnvFile(): void {
  for (const [name, value] of Object.entries(readEnvFile())) process.env[name] ??= value;
}

/** The settings in `.env`. */
export function readEnvFile(): Record<string, string | undefined> {
  const text = existsSync(".env") ? decodeText(readFileSync(".env")) : "";
  // Node's parser takes a line of spaces for the start of the next name.
  return { ...parseEnv(text.replace(/^[ \t]+(?=$|#|(?:export )?\w+\s*=)/gm, "")) };
}

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** A file or folder that an earlier release shipped or stored. */
export const releasedPath = (name) => fileURLToPath(new URL(`../released/${name}`, import.meta.url));

export const released = (name) => readFileSync(releasedPath(name), "utf8");

import { BuildError } from "../../lib/index.ts";

/** Fails with a problem that belongs to no source file. */
export function refuse(message: string, hint: string): never {
  throw new BuildError({ message, hint });
}

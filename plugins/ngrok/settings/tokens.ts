// Machines that read the site: those in `access.tokens`, and the two with which a deploy checks itself.
import { createHmac, hash, randomBytes } from "node:crypto";
import { Audience } from "../../../lib/internal.ts";
import { celList, celString } from "../spec/cel.ts";
import type { Access } from "./access.ts";

/** A token as the policy knows it. */
export interface Machine {
  name: string;
  sha256: string;
  /** The audiences that it is in, as `Audience.names` has them. */
  names: readonly string[];
}

/** One of a deploy's own. It is never stored, and never printed. */
export interface CheckToken extends Machine {
  token: string;
}

/** So that a scanner for leaked secrets can know one. */
const PREFIX = "sb_";

const HEADER = "req.headers['authorization'][0]";
const startsWith = (start: string): string =>
  `'authorization' in req.headers && ${HEADER}.lower().startsWith(${celString(start)})`;

/** CEL for a request that bears any token, ours or not. */
export const HAS_BEARER: string = startsWith("bearer ");
/** CEL for its SHA-256. It may be read only where `HAS_BEARER` holds. */
export const BEARER_HASH: string = `${HEADER}.substring(7).sha256()`;

export const bearsCel = (machines: Machine[]): string =>
  machines.length
    ? `(${HAS_BEARER} && ${BEARER_HASH} in ${celList(machines.map(({ sha256 }) => sha256))})`
    : "false";

export const machinesOf = ({ tokens }: Access): Machine[] =>
  Object.entries(tokens).map(([name, { sha256, reads }]) => ({
    name,
    sha256,
    names: Audience.of(reads).names,
  }));

/**
 * CEL for a request that may have skipped the login, and so has no identity to read. It knows a deploy's own tokens by their
 * prefix, since a page that held their hashes would change with every deploy. It admits nobody: a person who fakes the prefix
 * only loses what their identity would have shown.
 */
export function isMachineCel(access: Access): string {
  const machines = machinesOf(access);
  return `(${startsWith(`bearer ${PREFIX}`)}${machines.length ? ` || ${bearsCel(machines)}` : ""})`;
}

/** Whether some CEL, or a rule, reads what only a login leaves behind. */
export const readsIdentity = (value: unknown): boolean =>
  /actions\.ngrok\.(oauth|oidc|basic_auth|jwt_validation)\b/.test(JSON.stringify(value));

export function newToken(): { token: string; sha256: string } {
  const token = PREFIX + randomBytes(32).toString("base64url");
  return { token, sha256: hash("sha256", token) };
}

/** A token that only the holder of `apiKey` can work out. It is the same for as long as `version` is. */
export function checkToken(apiKey: string, version: string, names: readonly string[]): CheckToken {
  const token = PREFIX + createHmac("sha256", apiKey).update(`check ${version} ${names}`).digest("base64url");
  return { name: "check", token, sha256: hash("sha256", token), names };
}

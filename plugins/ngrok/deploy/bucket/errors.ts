import { BuildError } from "../../../../lib/internal.ts";
import type { Answer } from "../http.ts";

const KEYS =
  "Check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, and AWS_SESSION_TOKEN if they are temporary.";

/** By the store's error code, or else the HTTP status. The first match counts. */
const CAUSES: [pattern: RegExp, cause: string, hint: string][] = [
  [/Quota|Full|cap_exceeded|Insufficient|507$/i, "the store is full", "Make room in it, or raise its quota."],
  [/TooLarge|413$/, "a file is too large for the store", "Most take 5 GB in one upload."],
  [/Skewed/, "this machine's clock is wrong", "Set it."],
  [
    /Redirect|HeaderMalformed|Region|Location|30\d$/,
    "the bucket is in another region",
    "Set AWS_REGION, and check AWS_ENDPOINT_URL.",
  ],
  [/AccessKey|Signature|Token|Unauthorized|401$/, "the store does not accept the keys", KEYS],
  [
    /403$/,
    "the keys are wrong, or may not do that",
    `${KEYS} They must be allowed to list, read, write and delete objects. If the store wants the bucket in the host name, set AWS_S3_ADDRESSING_STYLE=virtual.`,
  ],
  [
    /NoSuchBucket|404$/,
    "there is no such bucket",
    "Create it in the store, or check its name and AWS_ENDPOINT_URL.",
  ],
  [/ (429|5\d\d)$/, "the store keeps failing", "It may be full, or down. Try again later."],
];

/** A store's own message may quote the request, keys and all, so only its code is shown. */
export function explain(task: string, { status }: Answer, code: string): BuildError {
  const name = /^[A-Z][a-z]\w{1,38}$/.test(code) ? code : "status";
  const [, cause = "the store refused", hint] =
    CAUSES.find(([pattern]) => pattern.test(`${code} ${status}`)) ?? [];
  return new BuildError({ message: `could not ${task}: ${cause} (${name} ${status})`, hint });
}

export function unreachable(task: string, url: string, error: Error): BuildError {
  const { code, message = "" } = (error.cause ?? error) as NodeJS.ErrnoException;
  const why = /timed out|abort/i.test(message + error.message)
    ? "stopped answering"
    : `can't be reached${/^\w+$/.test(code ?? "") ? ` (${code})` : ""}`;
  return new BuildError({
    message: `could not ${task}: ${new URL(url).host} ${why}`,
    hint: "Check that address, and the network. What was uploaded so far is not sent again.",
  });
}

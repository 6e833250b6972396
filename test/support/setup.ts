import fc from "fast-check";
import { expect } from "vitest";
import { runs } from "./runs.ts";

// No test may deploy with the credentials of whoever runs it.
for (const name of Object.keys(process.env)) {
  if (
    /^(NGROK_|SITEBUILDER_|(HTTPS?|NO)_PROXY|(https?|no)_proxy|BUILD_DRAFTS|CI$|GITHUB_(ACTIONS|OUTPUT|STEP_SUMMARY|WORKSPACE)|npm_config_dry_run)/.test(
      name,
    )
  )
    delete process.env[name];
}

// Vitest would go through them byte by byte.
expect.addEqualityTesters([(a, b) => (Buffer.isBuffer(a) && Buffer.isBuffer(b) ? a.equals(b) : undefined)]);

fc.configureGlobal({ seed: Number(process.env.SEED ?? 20_240_115), numRuns: runs(40) });

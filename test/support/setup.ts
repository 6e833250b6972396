import fc from "fast-check";

// No test may deploy with the credentials of whoever runs it.
for (const name of Object.keys(process.env)) {
  if (/^(NGROK_|BUILD_DRAFTS|GITHUB_STEP_SUMMARY|npm_config_dry_run)/.test(name)) delete process.env[name];
}

fc.configureGlobal({ seed: Number(process.env.SEED ?? 20_240_115), numRuns: Number(process.env.RUNS ?? 40) });

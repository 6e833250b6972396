#!/usr/bin/env node
// Some of our libraries are loaded with require(), which takes ES modules only in these versions.
if (process.features.require_module || process.versions.bun) {
  const { launch } = await import("../build/cli/launch.js");
  await launch();
} else {
  console.error(`error: SiteBuilder can't run on Node ${process.versions.node}`);
  console.error("  Install Node 22.12 or later. Node 20 works too, from 20.19 on.");
  process.exitCode = 1;
}

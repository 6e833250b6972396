import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  resolve: {
    alias: {
      "sitebuilder/plugins": source("plugins/index.ts"),
      "sitebuilder/options": source("lib/options.ts"),
      "sitebuilder/cli": source("cli/index.ts"),
      sitebuilder: source("lib/index.ts"),
    },
  },
  test: {
    setupFiles: "test/support/setup.ts",
    // Tests share no state but the modules, and loading those anew for each file takes longer than most tests.
    isolate: false,
    // Builds make much short-lived garbage, and with a larger young generation V8 spends far less time collecting it.
    execArgv: ["--max-semi-space-size=128"],
    maxWorkers: "100%",
    restoreMocks: true,
    unstubEnvs: true,
    testTimeout: 60_000,
    projects: [
      { extends: true, test: { name: "unit", include: ["test/{lib,plugins,cli,docs}/**/*.test.ts"] } },
      // These need Chromium, Bun and the npm registry.
      {
        extends: true,
        test: {
          name: "system",
          include: ["test/system/*.test.ts"],
          testTimeout: 300_000,
          globalSetup: "test/support/untouchedBuild.ts",
        },
      },
    ],
  },
});

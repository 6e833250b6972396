// Builds the manual with the docs theme. It takes a command and flags as `sitebuilder` does: `npm run docs -- dev`.
import { spawnSync } from "node:child_process";

const args = process.argv.slice(2);
const places = ["--docs", "docs", "--out", "dist-docs", "--policy", ".sitebuilder/manual.yml"];
// The credentials in this folder are for the site in `src/`, which a plain build must not replace with the manual.
const env = args.includes("deploy")
  ? process.env
  : { ...process.env, NGROK_API_KEY: "", NGROK_ENDPOINT_URL: "" };
process.exitCode =
  spawnSync(process.execPath, ["bin/sitebuilder.js", ...places, ...args], { stdio: "inherit", env }).status ??
  1;

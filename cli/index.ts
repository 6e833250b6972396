export type { Config } from "./config.ts";
export { run } from "./run.ts";

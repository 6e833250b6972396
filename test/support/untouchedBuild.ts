import { statSync } from "node:fs";

const compiledAt = () => statSync(new URL("../../build/THIRD-PARTY-LICENSES.txt", import.meta.url)).mtimeMs;

/** Tests run side by side from `build/`. One that compiles it anew would fail others now and then, so it fails the run. */
export default function setup() {
  const before = compiledAt();
  return () => {
    if (compiledAt() === before) return;
    process.exitCode = 1;
    throw new Error("build/ was compiled anew during the tests. A test should pack or install a copy.");
  };
}

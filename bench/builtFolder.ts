import { createHash } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const FILE_BYTES = 10_000;

/** Writes `out/` as another generator might: of every ten files, eight are pages, one a script and one a picture. */
export function writeBuiltFolder(root: string, files: number): string {
  const write = (path: string, content: string | Buffer): void => {
    mkdirSync(dirname(join(root, "out", path)), { recursive: true });
    writeFileSync(join(root, "out", path), content);
  };
  const filled = (line: string): Buffer =>
    Buffer.alloc(FILE_BYTES, line.padEnd(99 - (Buffer.byteLength(line) - line.length)).concat("\n"));
  write("index.html", "<!doctype html><title>Home</title>");
  for (let n = 1; n < files; n++) {
    if (n % 10 === 0)
      write(`images/${n}.png`, createHash("shake256", { outputLength: FILE_BYTES }).update(`${n}`).digest());
    else if (n % 10 === 1)
      write(`scripts/${n}.js`, filled(`export function f(a) { return \`\${a}-${n}\`.split(/\\\\/); }`));
    else
      write(
        `part-${n % 50}/${n}/index.html`,
        filled(`<p class="text">Page ${n} isn’t long. <a href="/part-1/">It's linked</a>, as most are.</p>`),
      );
  }
  return root;
}

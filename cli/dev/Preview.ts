import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { SiteBuilder } from "../../lib/index.ts";
import { countOf } from "../../lib/index.ts";
import { problemsOf } from "../../lib/util/problems.ts";
import { type EdgeRequest, type EdgeResponse, previewer } from "../../plugins/ngrok/commands.ts";
import type { Terminal } from "../terminal.ts";
import { errorPage } from "./browser.ts";

/** How long the files must be quiet: enough for an editor to finish its save, or another generator its folder. */
const SETTLE_MS = { sources: 4, folder: 150 };
const LONGEST_WAIT_MS = 2000;

/** The latest build, as the local edge serves it. */
export class Preview {
  /** Differs for each build. */
  id = "";
  /** Resolves when no build is due. */
  settled: Promise<void> = Promise.resolve();
  onBuilt: () => void = () => {};
  readonly #builder: SiteBuilder;
  readonly #edgeForBuild: ReturnType<typeof previewer>;
  readonly #terminal: Terminal;
  #answer: (request: EdgeRequest) => EdgeResponse = () => errorPage([]);
  #due = false;
  #changes = 0;

  constructor(builder: SiteBuilder, terminal: Terminal) {
    this.#builder = builder;
    this.#terminal = terminal;
    this.#edgeForBuild = previewer(builder);
  }

  answer(request: EdgeRequest): EdgeResponse {
    return this.#answer(request);
  }

  /** Changes that arrive during a build get one more build between them. */
  rebuild(): void {
    this.#changes++;
    if (this.#due) return;
    this.#due = true;
    this.settled = this.settled.then(async () => {
      await this.#quiet();
      this.#due = false;
      await this.#build();
      this.id = randomUUID();
      this.onBuilt();
    });
  }

  async #quiet(): Promise<void> {
    if (this.#builder.flags.dir === undefined) return sleep(SETTLE_MS.sources);
    const deadline = performance.now() + LONGEST_WAIT_MS;
    for (let seen = -1; seen !== this.#changes && performance.now() < deadline; await sleep(SETTLE_MS.folder))
      seen = this.#changes;
  }

  async #build(): Promise<void> {
    const terminal = this.#terminal;
    const start = performance.now();
    try {
      const pages = await this.#builder.build().finally(() => terminal.endBuild());
      const said = new Set<string>();
      const log = (line: string): void => {
        if (!said.has(line)) terminal.warnNow({ message: line });
        said.add(line);
      };
      const edge = this.#edgeForBuild(log);
      this.#answer = (request) => edge.handle(request);
      const { flags, assets, rendered } = this.#builder;
      const what =
        flags.dir === undefined
          ? `Built ${countOf(pages.length, "page")} (${rendered} rendered)`
          : `Took ${countOf(assets.length, "file")}`;
      terminal.info(`${what} in ${Math.round(performance.now() - start)} ms`);
    } catch (error) {
      terminal.error(error);
      this.#answer = () => errorPage(problemsOf(error).map((problem) => terminal.describe(problem)));
    }
  }
}

import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { clock, send } from "../../../plugins/ngrok/deploy/http.ts";
import { listen } from "../../support/FakeNgrok.ts";

test("an answer may take any time, as long as it keeps arriving", async () => {
  const server = await listen(async (_, out) => {
    for (let n = 0; n < 12; n++) out.write(await sleep(100, "a"));
    out.end();
  });
  onTestFinished(server.close);
  vi.spyOn(clock, "timeout").mockReturnValue(1000);
  expect(String((await send(server.url, { headers: {}, bytes: 0 })).body)).toBe("a".repeat(12));
});

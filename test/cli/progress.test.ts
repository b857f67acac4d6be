import { Writable } from "node:stream";
import { afterEach, expect, test, vi } from "vitest";
import { withProgress } from "../../src/cli/progress.js";

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

/** What 100 steps of a second each write to standard error. */
async function written(terminal) {
  const writes = [];
  const stream = Object.assign(new Writable(), terminal);
  stream.write = (text) => writes.push(text);
  vi.stubEnv("TERM", "xterm");
  vi.spyOn(process, "stderr", "get").mockReturnValue(stream);
  const clock = vi.spyOn(performance, "now").mockReturnValue(0);
  await withProgress(async (onProgress) => {
    for (let done = 1; done <= 100; done++) {
      clock.mockReturnValue(1000 * done);
      onProgress({ stage: "bootstrap", done, total: 100 });
    }
  });
  return writes;
}

test("a terminal gets one line, which is erased at the end", async () => {
  const writes = await written({ isTTY: true, columns: 80 });
  expect(writes[49]).toBe(
    "\r\x1b[Kbootstrap [##########..........] 50/100, 50 s left",
  );
  expect(writes.at(-1)).toBe("\r\x1b[K");
});

test("a log gets a few plain lines", async () => {
  expect(await written({})).toEqual(
    [30, 60, 90].map((n) => `bootstrap: ${n}/100, ${100 - n} s left\n`),
  );
});

import {
  appendFileSync,
  existsSync,
  readFileSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { small } from "../study/scenarios.js";
import { finish, mixcheck, scratchFolder, start } from "../support/command.js";

const folder = scratchFolder();
const read = (path) => readFileSync(path, "utf8");

function write(name, content) {
  const path = join(folder, name);
  const text = typeof content === "string" ? content : JSON.stringify(content);
  writeFileSync(path, text);
  return path;
}

async function expectRefusal(args, message) {
  const { status, stdout, stderr } = await mixcheck(args);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(message);
}

const scenario = write(
  "grid.json",
  small((s) => (s.grid = { runs: [5, 8] })),
);
const whole = await mixcheck(["study", scenario, "--json"]);
const shards = [1, 2].map((i) => join(folder, `shard-${i}.jsonl`));
await mixcheck(["study", scenario, "--shard", "1/2", "--out", shards[0]]);
write(
  "shard-2.jsonl",
  (await mixcheck(["study", scenario, "--shard", "2/2"])).stdout,
);

test("limit prints both fits, with their bias", async () => {
  const args = ["limit", "examples/scenarios/huang-2009-case-1.json"];
  const { schema, observed, coarsened } = JSON.parse(
    (await mixcheck([...args, "--json"])).stdout,
  );
  expect(schema).toBe(1);
  expect(observed.fixed[0].estimate).toBeCloseTo(-2.7083, 3);
  expect(coarsened.fixed[0].estimate).toBeCloseTo(-2.608, 3);
  expect((await mixcheck(args)).stdout).toMatch(
    /sd\(.* 3\.0000 +3\.1659 +0\.1659 \(5\.5%\) +2\.3425/,
  );
});

test("a file that is not JSON is refused with its line", async () => {
  const path = write("broken.json", '{\n"schema": 1,\n}');
  await expectRefusal(["study", path], /is not JSON: .* in line 3/);
});

test("merged shards are the whole study, byte for byte", async () => {
  const merged = await mixcheck(["merge", ...shards.toReversed(), "--json"]);
  expect(JSON.parse(whole.stdout).cells.map(({ runs }) => runs)).toEqual([
    5, 8,
  ]);
  expect(merged).toEqual(whole);
  const text = await mixcheck([
    "merge",
    ...shards,
    "--tests",
    "coarsened-score",
  ]);
  expect(text.stdout).toMatch(
    /coarsened-score +bootstrap +\d\.\d{3} \(\d\.\d{3}\)/,
  );
  expect(text.stdout).not.toMatch("partition");
});

const edited = (name, edit) => write(name, edit(read(shards[1])));
const lastLine = /[^\n]*\n$/;

test.each([
  [[], /shards are missing: 2\/2/],
  [[shards[1], edited("copy", (text) => text)], /Shard 2\/2 is given twice/],
  [
    [edited("short", (text) => text.slice(0, -9))],
    /unfinished: .* 5 of its 6 runs/,
  ],
  [
    [edited("seed", (text) => text.replace('"seed":1', '"seed":2'))],
    /differs in seed/,
  ],
  [
    [edited("count", (text) => text.replace('"count":2', '"count":3'))],
    /shard 2\/3/,
  ],
  [
    [edited("schema", (text) => text.replace('"schema":1', '"schema":2'))],
    /has schema 2/,
  ],
  [
    [edited("damaged", (text) => text.replace('"run":1,', ""))],
    /Line 2 .* is damaged/,
  ],
  [
    [edited("stray", (text) => text + read(shards[0]).match(lastLine))],
    /does not belong/,
  ],
  [[scenario], /not a file of a study's runs/],
])("merge refuses bad shards (%#)", async (others, message) => {
  await expectRefusal(["merge", shards[0], ...others], message);
});

test("runs of another version resume and merge, with a warning", async () => {
  const older = edited("older", (text) =>
    text
      .replace(/"version":"[^"]*"/, '"version":"0.0.1"')
      .replace(lastLine, ""),
  );
  const resumed = await mixcheck([
    "study",
    scenario,
    "--shard=2/2",
    "--out",
    older,
  ]);
  expect(resumed.stderr).toMatch(/come from mixcheck 0\.0\.1 and /);
  const merged = await mixcheck(["merge", shards[0], older, "--json"]);
  expect(merged.stdout).toBe(whole.stdout);
  expect(merged.stderr).toMatch(/come from mixcheck .* and 0\.0\.1/);
});

test("a file of anything else is neither resumed nor touched", async () => {
  const other = write("other.json", small());
  const before = read(shards[0]);
  const out = ["--out", shards[0]];
  await expectRefusal(
    ["study", other, "--shard", "1/2", ...out],
    /differs in grid/,
  );
  await expectRefusal(
    ["study", scenario, "--shard", "2/2", ...out],
    /is shard 1\/2/,
  );
  await expectRefusal(
    ["study", scenario, "--shard", "3/2", ...out],
    /--shard takes/,
  );
  await expectRefusal(
    ["study", scenario, "--out", other],
    /not a file of a study's/,
  );
  expect(read(shards[0])).toBe(before);
  expect(JSON.parse(read(other))).toEqual(small());
});

test("a killed study resumes, and keeps every finished run", async () => {
  const long = write(
    "long.json",
    small((s) => (s.runs = 100)),
  );
  const out = join(folder, "long.jsonl");
  const args = ["study", long, "--json", "--workers", "1"];
  const lines = () => (existsSync(out) ? read(out).split("\n").length - 1 : 0);
  const child = start([...args, "--out", out]);
  const ended = finish(child);
  while (lines() < 4 && child.exitCode === null) await sleep(5);
  child.kill("SIGKILL");
  expect((await ended).signal).toBe("SIGKILL");
  const kept = read(out).replace(/[^\n]*$/, "");
  const finished = lines() - 1;
  expect(finished).toBeLessThan(100);
  appendFileSync(out, '{"cell":0,"ru');

  const resumed = await mixcheck([...args, "--out", out]);
  expect(resumed.stderr).toMatch(`Resuming after ${finished} runs`);
  expect(read(out).startsWith(kept)).toBe(true);
  expect(lines()).toBe(101);
  expect(resumed.stdout).toBe((await mixcheck(args)).stdout);
});

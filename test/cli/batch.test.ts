import { once } from "node:events";
import { closeSync, existsSync, openSync } from "node:fs";
import { expect, test } from "vitest";
import { finish, mixcheck, start } from "../support/command.js";
import { SLEEP } from "./models.js";

const FIT_EACH = ["fit", "-", "--formula", "y ~ 1 + (1 | g)", "--by", "set"];

/** Small data sets; those that `isConstant` picks cannot be fitted. */
function sets(count, isConstant = () => false) {
  const rows = Array.from({ length: 12 * count }, (_, i) => {
    const set = Math.floor(i / 12);
    return `s${set},${i % 4},${isConstant(set) ? set : (i % 4) + Math.sin(i)}`;
  });
  return `set,g,y\n${rows.join("\n")}\n`;
}

test("a failed data set has its own line, and stops nothing", async () => {
  const input = sets(12, (set) => set === 1);
  const run = await mixcheck([...FIT_EACH, "--json"], { input });
  const records = run.stdout.trimEnd().split("\n").map(JSON.parse);
  expect(records.map(({ by }) => by)).toEqual(records.map((_, i) => `s${i}`));
  expect(records.filter(({ fit }) => fit?.converged)).toHaveLength(11);
  expect(records[1]).toMatchObject({ schema: 1, error: { code: "input" } });
  expect(run.stderr).toMatch(/1 of 12 data sets failed.*"s1".*line 14/);
  expect(run.status).toBe(0);
});

test("without --json, each report has a heading", async () => {
  const run = await mixcheck(FIT_EACH, { input: sets(2, (set) => set === 1) });
  expect(run.stdout).toMatch(/^=== set = s0 ===\n\nMixed model/);
  expect(run.stdout).toMatch(/=== set = s1 ===\n\nFailed\n.*constant/);
});

async function startLongBatch() {
  const child = start([...FIT_EACH, "--json", "--workers", "2"]);
  child.stdin.end(sets(5000));
  await once(child.stdout, "data");
  return child;
}

test("a closed pipe ends the run quietly", async () => {
  const child = await startLongBatch();
  child.stdout.destroy();
  expect(await finish(child)).toMatchObject({ status: 0, stderr: "" });
});

test("Ctrl-C ends the run, and leaves whole lines", async () => {
  const child = await startLongBatch();
  child.kill("SIGINT");
  const { signal, stdout, stderr } = await finish(child);
  expect({ signal, stderr }).toEqual({ signal: "SIGINT", stderr: "" });
  expect(stdout).toMatch(/^$|\}\n$/);
});

test("a full disk is status 1", async ({ skip }) => {
  skip(!existsSync("/dev/full"), "needs the device /dev/full");
  const full = openSync("/dev/full", "w");
  const stdio = ["ignore", full, "pipe"];
  const { status, stderr } = await finish(start(["fit", ...SLEEP], { stdio }));
  closeSync(full);
  expect(stderr).toBe("mixcheck: Cannot write the output: the disk is full.\n");
  expect(status).toBe(1);
});

import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { installTestPackage } from "./install.js";

const { library } = await installTestPackage();
const { collect, obey, range, runTask, scale } = library;
const { FitError, InputError, THREAD } = library;

const repeat = (count, order) => new Array(count).fill(order);

describe.each([
  ["in the calling thread", scale, { workers: 1 }],
  ["after a head start", scale, { workers: 2 }],
  ["in workers", { ...scale, slow: true }, { workers: 3 }],
])("%s", (_, task, options) => {
  test("results come in order, and reading stays close ahead", async () => {
    let read = 0;
    let seen = 0;
    let lead = 0;
    function* items() {
      while (read < 40_000) yield read++;
    }
    for await (const result of runTask(task, 2, items(), options)) {
      if (result !== 2 * seen++) expect.fail(`${result} is out of order`);
      if (seen === 10_000) await sleep(100);
      lead = Math.max(lead, read - seen);
    }
    expect(seen).toBe(40_000);
    expect(lead).toBeLessThanOrEqual(2048 * options.workers);
    expect(await collect(task, 2, [], options)).toEqual([]);
  });

  test("other work is done once, before the first result", async () => {
    const events = [];
    const meanwhile = () => events.push("other");
    const run = runTask(task, 2, range(600), { ...options, meanwhile });
    for await (const result of run) events.push(result);
    expect(events).toEqual([
      "other",
      ...Array.from(range(600), (item) => 2 * item),
    ]);
  });

  test("an error in the other work ends the run", async () => {
    const meanwhile = () => {
      throw new InputError("column x");
    };
    const run = collect(task, 2, range(600), { ...options, meanwhile });
    await expect(run).rejects.toThrow("column x");
  });

  test("a result does not wait for the next item", async () => {
    let release;
    async function* items() {
      for (const item of range(20)) {
        const seen = new Promise((resolve) => (release = resolve));
        yield item;
        await seen;
      }
    }
    let total = 0;
    for await (const result of runTask(task, 1, items(), options)) {
      total += result;
      release();
    }
    expect(total).toBe(190);
  });

  test("the source's error comes after its items' results", async () => {
    async function* items() {
      yield* [1, 2];
      throw new InputError("row 3");
    }
    const run = runTask(task, 5, items(), options);
    expect([(await run.next()).value, (await run.next()).value]).toEqual([
      5, 10,
    ]);
    await expect(run.next()).rejects.toThrow("row 3");
  });

  test("an error in prepare keeps its class", async () => {
    await expect(collect(task, 0, [1], options)).rejects.toThrow(InputError);
  });

  test("leaving early closes the source", async () => {
    const items = range(Infinity);
    for await (const result of runTask(task, 1, items, options)) {
      if (result === 10) break;
    }
    expect(items.next().done).toBe(true);
  });

  test("cancelling ends an endless or stalled run", async () => {
    async function* stalled() {
      yield 1;
      await new Promise(() => {});
    }
    for (const items of [range(Infinity), stalled()]) {
      const signal = AbortSignal.timeout(100);
      const run = collect(task, 1, items, { ...options, signal });
      expect(await run.catch((error) => error)).toBe(signal.reason);
    }
  });
});

test.each([
  ["InputError", InputError],
  ["FitError", FitError],
  ["RangeError", RangeError],
])("a task's %s arrives as itself, in its turn", async (name, type) => {
  const orders = ["spin 60", `throw ${name}`, "throw RangeError"];
  const run = runTask(obey, null, orders, { workers: 2 });
  expect((await run.next()).done).toBe(false);
  const error = await run.next().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(type);
  expect(error).toMatchObject({ name, message: "as ordered" });
});

test("any number of workers gives the same results", async () => {
  const items = fc.array(fc.integer(), { maxLength: 2000, size: "max" });
  const counts = fc.integer({ min: 1, max: 4 });
  const property = fc.asyncProperty(items, counts, async (list, workers) => {
    const results = await collect({ ...scale, slow: true }, 3, list, {
      workers,
    });
    expect(results).toEqual(list.map((item) => 3 * item));
  });
  await fc.assert(property, { seed: 1, numRuns: 10 });
});

test("a run begins in the calling thread and moves to workers", async () => {
  const task = { ...obey, slow: false };
  const threads = await collect(task, null, repeat(40, "spin 5"), {
    workers: 2,
  });
  expect(threads[0]).toBe(THREAD);
  expect(new Set(threads).size).toBe(3);
});

test("slow items that land in one chunk are shared out", async () => {
  const orders = [repeat(9000, "thread"), repeat(12, "spin 50")];
  const all = [...orders.flat(), ...repeat(1000, "thread")];
  const threads = await collect(obey, null, all, { workers: 2 });
  expect(new Set(threads.slice(9000, 9012)).size).toBe(2);
});

test("cancelling interrupts workers in the middle of an item", async () => {
  const signal = AbortSignal.timeout(200);
  const options = { workers: 2, signal };
  const run = () => collect(obey, null, repeat(4, "spin Infinity"), options);
  expect(await run().catch((error) => error)).toBe(signal.reason);
  expect(await run().catch((error) => error)).toBe(signal.reason);
});

test.each([
  [obey, "exit 0", /exited with code 0/],
  [obey, "unclonable", /could not be cloned/],
  [{ ...obey, name: "unlisted" }, "thread", /no task "unlisted"/],
])("a worker's death is a FitError, case %#", async (task, order, cause) => {
  const run = collect(task, null, ["spin Infinity", order], { workers: 2 });
  await expect(run).rejects.toThrow(FitError);
  await expect(run).rejects.toThrow(cause);
});

test.each([0, 1.5, NaN, 1e6])("%d workers are refused", async (workers) => {
  await expect(collect(scale, 1, [1], { workers })).rejects.toThrow(InputError);
});

test("unordered results do not wait for an earlier item", async () => {
  const orders = ["spin 5000", "throw RangeError"];
  const results = runTask(obey, null, orders, { workers: 2, unordered: true });
  await expect(results.next()).rejects.toThrow("as ordered");
});

import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { installTestPackage } from "./install.js";

const { project, dist } = await installTestPackage();

/** What a script prints, in a process that must end by itself. */
function run(script, ...flags) {
  const source = `import { collect, obey, runTask, THREAD, workerNotes } from "mixcheck";
    const options = { workers: 2 };
    const print = (value) => console.log(String(value));
    ${script}`;
  const args = [...flags, "--input-type=module", "-e", source];
  const options = { cwd: project, encoding: "utf8", timeout: 60_000 };
  return execFileSync(process.execPath, args, options).trim();
}

const attempt = (order) =>
  `await collect(obey, null, ["${order}"], options).catch(print);`;

test("the process waits for results, and the next run reuses the workers", () => {
  const printed = run(`
    const spin = () => collect(obey, null, ["spin 50", "spin 50"], options);
    const threads = [...(await spin()), ...(await spin())];
    print([threads.length, new Set(threads).size]);`);
  expect(printed).toBe("4,2");
});

test("idle workers end by themselves", () => {
  const printed = run(`
    const exits = [];
    process.on("worker", (worker) =>
      exits.push(new Promise((resolve) => worker.on("exit", resolve))),
    );
    await collect(obey, null, ["spin 50", "spin 50"], options);
    const busy = setInterval(() => {}, 1000);
    print((await Promise.all(exits)).length);
    clearInterval(busy);`);
  expect(printed).toBe("2");
});

test("an abandoned run does not keep the process alive", () => {
  const printed = run(`
    const results = runTask(obey, null, ["thread", "spin Infinity"], options);
    print((await results.next()).done);`);
  expect(printed).toBe("false");
});

test("a worker out of memory gives a FitError", () => {
  const printed = run(attempt("hoard"), "--max-old-space-size=64");
  expect(printed).toMatch(/^FitError: A worker failed: .*memory/);
});

test("without a sound worker file, the calling thread works and notes it", () => {
  const script = `
    const threads = await collect(obey, null, ["thread", "thread", "thread"], options);
    print([threads.filter((thread) => thread === THREAD).length, workerNotes(2)[0].message, workerNotes(1).length]);`;
  writeFileSync(join(dist, "worker.js"), "not JavaScript");
  expect(run(script)).toMatch(/^3,No worker could start .*SyntaxError.*,0$/);
  rmSync(join(dist, "worker.js"));
  expect(run(script)).toMatch(/^3,No worker could start .*worker\.js.*,0$/);
});

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { afterAll, expect, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { installTestPackage } from "./install.js";

const { project, library } = await installTestPackage();
const browser = await launchBrowser();
afterAll(() => browser.close());

/** Runs a script beside a user's own bundle of the installed package. */
async function onPage(script, { head = "", ...settings } = {}) {
  await build({
    stdin: {
      contents: `import * as all from "mixcheck"; globalThis.mixcheck = all;`,
      resolveDir: project,
    },
    bundle: true,
    outfile: join(project, "app.js"),
    ...settings,
  });
  const file = join(project, "index.html");
  writeFileSync(file, `<!doctype html>${head}<script src="app.js"></script>`);
  const page = await browser.newPage();
  await page.goto(pathToFileURL(file).href);
  return page.evaluate(script).finally(() => page.close());
}

test("a file:// page draws the same random numbers as Node", async () => {
  const drawn = await onPage(async () => {
    const { collect, draw, range } = mixcheck;
    return JSON.stringify(
      await collect(draw, 7, range(20_000), { workers: 2 }),
    );
  });
  const { collect, draw, range } = library;
  const expected = await collect(draw, 7, range(20_000), { workers: 1 });
  const differing = JSON.parse(drawn).filter(
    (row, i) => `${row}` !== `${expected[i]}`,
  );
  expect(JSON.parse(drawn)).toHaveLength(20_000);
  expect(differing.length).toBe(0);
});

test("one worker leaves the page live enough to cancel it", async () => {
  const name = await onPage(() => {
    const { collect, obey } = mixcheck;
    const options = { workers: 1, signal: AbortSignal.timeout(100) };
    const run = collect(
      { ...obey, slow: false },
      null,
      ["spin Infinity"],
      options,
    );
    return run.catch((error) => error.name);
  });
  expect(name).toBe("TimeoutError");
});

test("errors keep their class, and a crash is a FitError", async () => {
  const classes = await onPage(async () => {
    const { collect, obey, FitError, InputError } = mixcheck;
    const fail = (order) =>
      collect(obey, null, [order]).catch((error) => error);
    return [
      (await fail("throw InputError")) instanceof InputError,
      (await fail("unclonable")) instanceof FitError,
    ];
  });
  expect(classes).toEqual([true, true]);
});

test.each([
  {
    head: `<meta http-equiv="Content-Security-Policy" content="worker-src 'none'">`,
  },
  { head: "<script>delete globalThis.Worker</script>" },
  { keepNames: true },
  { target: "es2017" },
])("with %j, the page does the work itself", async (settings) => {
  const outcome = await onPage(async () => {
    const { collect, obey, THREAD, workerNotes } = mixcheck;
    const threads = await collect(obey, null, ["thread", "thread"]);
    return [
      ...threads.map((thread) => thread === THREAD),
      workerNotes()[0]?.code,
    ];
  }, settings);
  expect(outcome).toEqual([true, true, "no-workers"]);
});

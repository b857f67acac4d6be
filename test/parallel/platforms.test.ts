// The built package under bundlers, and under limits on its memory.
import { spawn } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { describe, expect, test } from "vitest";
import { sharedArena } from "../../bindings/arena.js";
import { diagnose, fit, FitError } from "../../src/index.js";
import { finish, mixcheck, scratchFolder } from "../support/command.js";
import { exampleData, TOENAIL } from "../support/data.js";
import { inProject } from "../support/project.js";

const CSV = inProject("examples/data/toenail.csv");
const OPTIONS = { tests: ["gradient"], bootstrap: 199, remedies: false };
const model = fit(exampleData("toenail"), TOENAIL);
const expected = await diagnose(model, { ...OPTIONS, workers: 1 });
const testsOf = ({ tests }) => JSON.parse(JSON.stringify(tests));
const codesOf = ({ notes }) => notes.map(({ code }) => code);

const PROGRAM = `
  import { diagnose, fit } from "mixcheck";
  import { readTable } from "mixcheck/files";
  readTable(Buffer.from(${JSON.stringify(readFileSync(CSV, "utf8"))}))
    .then((data) => diagnose(fit(data, ${JSON.stringify(TOENAIL)}), ${JSON.stringify({ ...OPTIONS, workers: 2 })}))
    .then((result) => console.log(JSON.stringify(result)));`;

const project = scratchFolder();
mkdirSync(join(project, "node_modules"));
symlinkSync(inProject(""), join(project, "node_modules/mixcheck"), "junction");

test.each([
  ["app.mjs", { format: "esm", keepNames: true }],
  ["app.cjs", { target: "es2017", minify: true }],
])(
  "bundled as %s with %j, it gives the same result and a note",
  async (name, options) => {
    const outfile = join(project, name);
    const stdin = { contents: PROGRAM, resolveDir: project };
    await build({
      stdin,
      outfile,
      bundle: true,
      platform: "node",
      logLevel: "error",
      ...options,
    });
    const { stdout, stderr } = await finish(spawn(process.execPath, [outfile]));
    expect(stderr).toBe("");
    expect(testsOf(JSON.parse(stdout))).toEqual(testsOf(expected));
    expect(codesOf(JSON.parse(stdout))).toEqual([
      ...codesOf(expected),
      "no-workers",
    ]);
  },
);

test("where no worker can start, a batch and a study say so once", async () => {
  const outfile = join(project, "many.mjs");
  const contents = `
    import { fitEach } from "mixcheck";
    import { study } from "mixcheck/study";
    const { runNotes } = await study(${JSON.stringify({
      schema: 1,
      design: { clusters: 10, size: 4 },
      truth: { predictor: "b", effects: { b: { law: "normal", sd: 1 } } },
      fit: { formula: "y ~ 1 + (1 | id)", family: "poisson" },
      diagnose: { tests: ["gradient"], bootstrap: 0 },
      runs: 2,
    })}, { workers: 2 });
    const data = { y: [1, 2, 4, 6, 8, 9], id: [1, 1, 2, 2, 3, 3] };
    const options = { formula: "y ~ 1 + (1 | id)", workers: 2 };
    const all = [runNotes];
    for await (const { fit } of fitEach([data, data], options)) all.push(fit.notes);
    console.log(all.map((each) => each.some(({ code }) => code === "no-workers")).join());`;
  const stdin = { contents, resolveDir: project };
  await build({
    stdin,
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
  });
  const { stdout } = await finish(spawn(process.execPath, [outfile]));
  expect(stdout).toBe("true,true,false\n");
});

const MODEL = [CSV, "--formula", TOENAIL.formula, "--family", "binomial"];
const canBeLimited =
  process.platform === "linux" &&
  process.allowedNodeEnvironmentFlags.has("--disable-wasm-trap-handler");

describe.runIf(canBeLimited)("under ulimit -v", () => {
  const limited = (gigabytes, ...args) =>
    finish(
      spawn(
        "sh",
        [
          "-c",
          `ulimit -v ${gigabytes * 1e6}; exec "$@"`,
          "sh",
          process.execPath,
          ...args,
        ],
        { cwd: project },
      ),
    );

  test.each([
    [2, ["no-workers"]],
    [6, []],
  ])("the command runs in %d GB", async (gigabytes, notes) => {
    const flags =
      "--tests gradient --bootstrap 199 --no-remedies --workers 8 --json".split(
        " ",
      );
    const { stdout, stderr } = await limited(
      gigabytes,
      inProject("dist/cli.js"),
      "diagnose",
      ...MODEL,
      ...flags,
    );
    expect(stderr).toBe("");
    expect(testsOf(JSON.parse(stdout))).toEqual(testsOf(expected));
    expect(codesOf(JSON.parse(stdout))).toEqual([
      ...codesOf(expected),
      ...notes,
    ]);
  });

  test("the command keeps its exit code", async () => {
    expect((await limited(4, inProject("dist/cli.js"), "fit")).status).toBe(2);
  });

  test("the library says what to set", async () => {
    const { stderr } = await limited(4, "--input-type=module", "-e", PROGRAM);
    expect(stderr).toMatch(
      /FitError: .*ulimit -v.*NODE_OPTIONS=--disable-wasm-trap-handler/,
    );
  });
});

test("running out of Wasm memory gives one message, early or late", async () => {
  const message = /needs more memory than WebAssembly can have/;
  expect(() => sharedArena().zeros(2 ** 29)).toThrow(FitError);
  expect(() => sharedArena().wasm.allocate(2 ** 30)).toThrow(message);
  const node = ["--wasm-max-mem-pages=6"];
  const { status, stderr } = await mixcheck(["fit", ...MODEL], { node });
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
});

test("without WebAssembly, the command says what it needs", async () => {
  const { stderr } = await mixcheck(["fit", ...MODEL], { node: ["--jitless"] });
  expect(stderr).toMatch(/mixcheck needs WebAssembly with SIMD/);
});

import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { htmlReport, readResult } from "../../src/report/index.js";
import { expectInert, parse } from "../report/page.js";
import { SCENARIO } from "../report/results.js";
import { finish, mixcheck, scratchFolder, start } from "../support/command.js";

const folder = scratchFolder();
const inFolder = (name) => join(folder, name);
const read = (path) => readFileSync(path, "utf8");

const SLEEP = "test/data/sets/sleepstudy.csv";
const DIAGNOSE = [
  "diagnose",
  SLEEP,
  "--formula",
  "Reaction ~ Days + (1 | Subject)",
  "--bootstrap",
  "0",
  "--no-remedies",
];
const scenario = inFolder("scenario.json");
writeFileSync(scenario, JSON.stringify(SCENARIO));

/** What a command prints as JSON, and writes as HTML. */
async function reportOf(args, options) {
  const path = inFolder(`${args[0]}.html`);
  const run = await mixcheck([...args, "--json", "--html", path], options);
  expect(run.status, run.stderr).toBe(0);
  return { result: readResult(run.stdout), html: read(path) };
}

describe("--html writes the report of the JSON result", () => {
  const runs = inFolder("runs.jsonl");
  test.each([
    [DIAGNOSE, "sleepstudy.csv"],
    [["fit", ...DIAGNOSE.slice(1, 4)], "sleepstudy.csv"],
    [
      [
        "quadrature",
        "test/data/sets/cbpp.csv",
        "--formula",
        "cbind(incidence, size - incidence) ~ 1 + (1 | herd)",
        "--family",
        "binomial",
        "--points",
        "1,3",
      ],
      "cbpp.csv",
    ],
    [["study", scenario, "--out", runs, "--workers", "1"], "scenario.json"],
    [["merge", runs], "runs.jsonl"],
    [["limit", scenario], "scenario.json"],
  ])("%#", async (args, name) => {
    const { result, html } = await reportOf(args);
    const command = parse(html).texts("pre").at(-1);
    expect(command).toContain(`mixcheck ${args[0]} `);
    expect(html).toBe(htmlReport(result, { name, command }));
  });
});

test("users' names and labels stay text, from the file to the report", async () => {
  const [slope, group, factor] = ["</script><b>", "__proto__", "constructor"];
  const labels = ["'a' & b", '=HYPERLINK("x")'];
  const quote = (text) => `"${text.replaceAll('"', '""')}"`;
  const rows = read(SLEEP)
    .trim()
    .split("\n")
    .slice(1)
    .map((row, i) => `${row},${quote(labels[Math.floor(i / 10) % 2])}`);
  const input = [["y", slope, group, factor].map(quote).join(), ...rows].join(
    "\n",
  );
  const formula = `y ~ \`${slope}\` + ${factor} + (1 | \`${group}\`)`;
  const args = [
    "diagnose",
    "-",
    "--formula",
    formula,
    "--bootstrap",
    "19",
    "--workers",
    "1",
  ];
  const { result, html } = await reportOf(args, { input });

  const names = result.fit.fixed.map(({ name }) => name);
  expect(names).toEqual(["(Intercept)", `\`${slope}\``, factor + labels[1]]);
  expectInert(html);
  const { texts } = parse(html);
  expect(texts("header code")).toEqual([formula]);
  expect(texts("th")).toEqual(expect.arrayContaining(names));
  expect(texts(".panel b")).toEqual(expect.arrayContaining(names));
  expect(texts("svg text")).toContain(names[1]);
  expect(texts("svg text").join()).toContain(group);
});

describe("the file is written whole or not at all", () => {
  test("a failed run leaves the earlier report", async () => {
    const path = inFolder("earlier.html");
    writeFileSync(path, "earlier");
    const run = await mixcheck([
      "diagnose",
      SLEEP,
      "--formula",
      "no ~ (1 | Subject)",
      "--html",
      path,
    ]);
    expect([run.status, read(path)]).toEqual([2, "earlier"]);
  });

  test("a reader that has gone does not cost the report", async () => {
    const path = inFolder("unread.html");
    const child = start([...DIAGNOSE, "--html", path]);
    child.stdout.destroy();
    await finish(child);
    expect(read(path)).toMatch(/<\/html>\n$/);
  });

  test("a write that fails midway leaves the old file, and the result is printed", ({
    skip,
  }) => {
    skip(process.platform === "win32", "needs a shell with ulimit");
    const path = inFolder("too-large.html");
    writeFileSync(path, "earlier");
    const command = [
      process.execPath,
      "dist/cli.js",
      ...DIAGNOSE,
      "--html",
      path,
    ];
    const limited = ["-c", 'ulimit -f 8 && exec "$@"', "sh", ...command];
    const run = spawnSync("sh", limited, { encoding: "utf8" });
    expect([run.status, read(path)]).toEqual([1, "earlier"]);
    expect(run.stderr).toContain("Cannot write");
    expect(run.stdout).toContain("Estimates");
    expect(readdirSync(folder).join()).not.toContain(".tmp");
  });

  const unused = inFolder("unused.html");
  test.each([
    [
      [...DIAGNOSE, "--html", inFolder("no/such.html")],
      "no such file or folder",
    ],
    [[...DIAGNOSE, "--html", "-"], "the name of a file"],
    [[...DIAGNOSE, "--by", "Days", "--html", unused], "one analysis"],
    [
      ["fit", ...DIAGNOSE.slice(1, 4), "--by", "Days", "--html", unused],
      "one analysis",
    ],
    [["study", scenario, "--html", scenario], "an input"],
    [["study", scenario, "--out", unused, "--html", unused], "an input"],
    [["study", scenario, "--shard", "1/2", "--html", unused], "mixcheck merge"],
  ])(
    "what cannot be written is refused before the work: %#",
    async (args, cause) => {
      const { status, stdout, stderr } = await mixcheck(args);
      expect([status, stdout, existsSync(unused)]).toEqual([2, "", false]);
      expect(stderr).toContain(cause);
    },
  );
});

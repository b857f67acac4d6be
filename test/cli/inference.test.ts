import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readDelimited } from "../../src/data/delimited.js";
import { fit } from "../../src/index.js";
import { readResult, textReport } from "../../src/report/index.js";
import { expectClose } from "../support/close.js";
import { mixcheck, scratchFolder } from "../support/command.js";
import { fixtureData } from "../support/data.js";
import { SLEEP } from "./models.js";

const folder = scratchFolder();
const readCsv = (path) => readDelimited(readFileSync(path), {});
const OATS = [
  "test/data/published/Oats.csv",
  ...["--formula", "yield ~ Variety + nitro + (1 | Block)"],
];

test("six clusters give t on 4 degrees of freedom, and the fit keeps Wald's p", async () => {
  const { stdout } = await mixcheck([
    ...["fit", "test/cli/fixtures/six-clusters.csv", "--json"],
    ...["--formula", "y ~ trt + (1 | g)", "--method", "reml"],
  ]);
  const { fit: model, inference } = JSON.parse(stdout);
  expectClose(inference.coefficients[1].df, 4, 1e-4);
  expectClose(inference.coefficients[1].p, 0.0841, 1e-4);
  expectClose(model.fixed[1].p, 0.0222, 1e-4);
  expect(textReport(readResult(stdout))).toMatch(
    /trt .* 4\.0 +2\.29 +0\.0841 /,
  );
});

test("bootstrap intervals do not depend on the workers, and are the library's", async () => {
  const flags = [
    "--intervals",
    "bootstrap",
    "--bootstrap",
    "99",
    "--seed",
    "5",
  ];
  const { stdout } = await mixcheck([
    "fit",
    ...SLEEP,
    ...flags,
    "--workers",
    "2",
    "--json",
  ]);
  const model = fit(fixtureData("sleepstudy"), { formula: SLEEP[2] });
  expect(JSON.parse(stdout).inference).toEqual(
    model.inference({ intervals: "bootstrap", bootstrap: 99, seed: 5 }),
  );
  expect(textReport(readResult(stdout))).toMatch(
    /99\s+refits with seed 5, of which none/,
  );
});

test("a batch has means in each record, and all rows in one file", async () => {
  const path = join(folder, "batch.csv");
  const { stdout } = await mixcheck([
    ...["fit", OATS[0], "--formula", "yield ~ factor(nitro) + (1 | Block)"],
    ...["--by", "Variety", "--means", "nitro", "--rows", path, "--json"],
  ]);
  const records = stdout.trim().split("\n").map(JSON.parse);
  expect(
    records.map(({ inference }) => inference.means[0].pairs.length),
  ).toEqual([6, 6, 6]);
  expect(records[0]).not.toHaveProperty("rows");
  const table = readCsv(path);
  expect(table.factor("by").levels).toHaveLength(3);
  expect(new Set(table.numbers("row")).size).toBe(72);
});

test("--rows counts rows as the data do, flags an outlier, and keeps text as text", async () => {
  const ids = ["=1+1", "@SUM(A1)", "-2+3", '+a,"b"', "007", "-4"];
  const lines = Array.from({ length: 60 }, (_, i) => {
    const y = i === 20 ? 30 : (i % 6) + Math.sin(i * i);
    return `${i === 1 ? "NA" : y},${i / 10},"${ids[i % 6].replaceAll('"', '""')}"`;
  });
  const [input, path] = [join(folder, "input.csv"), join(folder, "rows.csv")];
  writeFileSync(input, ["y,fitted,=id", ...lines].join("\n"));
  const formula = "y ~ fitted + (1 | `=id`)";
  await mixcheck(["fit", input, "--formula", formula, "--rows", path]);

  const table = readCsv(path);
  expect(table.names.slice(0, 5)).toEqual([
    "row",
    "y",
    "fitted (data)",
    "'=id",
    "fitted",
  ]);
  expect(new Set(table.factor("'=id").levels)).toEqual(
    new Set([...ids.slice(0, 4).map((id) => `'${id}`), "007", "-4"]),
  );
  const numbers = table.numbers("row");
  expect([...numbers.slice(0, 2)]).toEqual([1, 3]);
  expect([...numbers.filter((_, i) => table.numbers("outlier")[i])]).toEqual([
    21,
  ]);
  expectClose(
    table.numbers("fitted"),
    fit(readCsv(input), { formula }).predict(),
    1e-12,
  );
});

test.each([
  [["--means", "Varity"], /choices are "Variety", "nitro"/],
  [["--level", "high"], /--level must be a number/],
  [["--means", "Variety", "--no-inference"], /does not go with --means/],
  [["--rows", OATS[0]], /it is an input of this run/],
])("refuses %j", async (flags, message) => {
  const { status, stderr } = await mixcheck(["fit", ...OATS, ...flags]);
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});

test("the repaired model has its own inference and columns", async () => {
  const path = join(folder, "repaired.csv");
  const { stdout } = await mixcheck([
    ...["diagnose", SLEEP[0], "--formula", "Reaction ~ Days + (1 | Subject)"],
    ...["--method", "reml", "--tests", "slope", "--bootstrap", "99"],
    ...["--means", "Days=0,9", "--rows", path, "--workers", "1", "--json"],
  ]);
  const { inference, repaired } = JSON.parse(stdout);
  // lmerTest gives these, with a random intercept and with a random slope.
  expectClose(inference.means[0].pairs[0].df, 161, 0.01);
  expectClose(repaired.inference.means[0].pairs[0].df, 17, 0.01);
  const model = fit(fixtureData("sleepstudy"), {
    ...repaired.change,
    method: "reml",
  });
  expectClose(readCsv(path).numbers("repaired_fitted"), model.predict(), 0.01);
});

// What a release has stored opens, whole, in every later one.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { htmlReport, readResult, textReport } from "../../src/report/index.js";
import { parse } from "../report/page.js";
import { mixcheck, scratchFolder } from "../support/command.js";
import { inProject } from "../support/project.js";

const FOLDER = inProject("test/stored/fixtures");
const RELEASES = readdirSync(FOLDER).flatMap(
  (file) => /^(.+)-scenario\.json$/.exec(file)?.[1] ?? [],
);

const scratch = scratchFolder();
const read = (path) => readFileSync(path, "utf8");
const namesOf = (items) => items.map(({ name }) => name);

/** For each command, some of what its report must say, and its figures. */
const REPORTS = {
  fit: {
    says: ({ fit, contrasts }) => [
      fit.logLik.toFixed(3),
      ...namesOf([...fit.fixed, ...contrasts]),
    ],
    figures: ["forest"],
  },
  diagnose: {
    says: ({ verdict, tests, remedies }) => [
      ...verdict.random.leads.map(({ message }) => message),
      ...tests.map(({ id }) => id),
      ...remedies.map(({ label }) => label),
    ],
    figures: ["gradient", "effects", "coarsened", "residuals"],
  },
  quadrature: {
    says: ({ fit }) => [fit.formula, fit.logLik.toFixed(3)],
    figures: ["quadrature"],
  },
  limit: { says: ({ bias }) => namesOf(bias), figures: [] },
  study: {
    says: ({ scenario }) => [scenario.description, ...scenario.diagnose.tests],
    figures: ["power"],
  },
};

/** A later release may order a sum otherwise. */
const toTwelveDigits = (json) =>
  JSON.parse(json, (_, value) =>
    typeof value === "number" ? Number(value.toPrecision(12)) : value,
  );

async function outputOf(...args) {
  const { status, stdout, stderr } = await mixcheck(args);
  expect(status, stderr).toBe(0);
  return stdout;
}

describe.each(RELEASES)("of the files of %s", (release) => {
  const stored = (name) => join(FOLDER, `${release}-${name}`);
  const scenario = stored("scenario.json");
  const shards = [stored("shard-1.jsonl"), stored("shard-2.jsonl")];

  test.each(Object.keys(REPORTS))("the result of %s is reported", (command) => {
    const json = read(stored(`${command}.json`));
    const result = readResult(json);
    expect(result).toMatchObject(JSON.parse(json));

    const { says, figures } = REPORTS[command];
    const page = parse(htmlReport(result));
    const unwrapped = textReport(result).replace(/\s+/g, " ");
    for (const piece of says(result)) {
      expect(unwrapped).toContain(piece);
      expect(page.texts("main")[0]).toContain(piece);
    }
    expect(page.figures).toEqual(expect.arrayContaining(figures));
  });

  test("the scenario has the same true model", async () => {
    const now = JSON.parse(await outputOf("limit", scenario, "--json"));
    const then = JSON.parse(read(stored("limit.json")));
    expect(now.observed.fixed).toMatchObject(
      then.observed.fixed.map(({ name, estimate }) => ({
        name,
        estimate: expect.closeTo(estimate, 5),
      })),
    );
  });

  test("the shards merge into the study", async () => {
    const merged = await outputOf("merge", ...shards, "--json");
    expect(toTwelveDigits(merged)).toMatchObject(
      toTwelveDigits(read(stored("study.json"))),
    );
  });

  test("an unfinished shard resumes, and then merges with the other", async () => {
    const [header, first, second] = read(shards[0]).split("\n");
    const finished = `${header}\n${first}\n`;
    const out = join(scratch, `${release}.jsonl`);
    writeFileSync(out, finished + second.slice(0, 20));
    await outputOf("study", scenario, "--shard=1/2", "--out", out);
    expect(read(out).slice(0, finished.length)).toBe(finished);

    const runsOf = (json) => JSON.parse(json).cells.map(({ runs }) => runs);
    expect(runsOf(await outputOf("merge", out, shards[1], "--json"))).toEqual(
      runsOf(read(stored("study.json"))),
    );
  });
});

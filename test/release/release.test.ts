// Holds the package to release 0.1.0: additions pass, and a removal or a new type fails.
import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { expectClose, relative } from "../support/close.js";
import { inProject } from "../support/project.js";
import { brokenDeclarations, readDeclarations } from "./declarations.js";
import { brokenFields, fieldsOf } from "./fields.js";
import { flagsOf, numbersOf, runCommands, runProgram } from "./observe.js";

const root = inProject("");
const read = (path) => readFileSync(inProject(`test/release/${path}`), "utf8");
const released = JSON.parse(read("fixtures/0.1.0.json"));

it("keeps the exports and their types, and the released program compiles", () => {
  const { types, errors } = readDeclarations(root);
  expect(errors).toEqual([]);
  expect(brokenDeclarations(released.types, types)).toEqual([]);
});

it("keeps every command's flags", () => {
  for (const [command, flags] of Object.entries(flagsOf(root))) {
    expect(flags, command).toEqual(
      expect.arrayContaining(released.flags[command]),
    );
  }
});

describe("the released program and command lines", () => {
  let results;
  beforeAll(() => {
    results = { library: runProgram(root), ...runCommands(root) };
  });

  it.each(Object.keys(released.fields))("keep the fields of %s", (name) => {
    expect(
      brokenFields(released.fields[name], fieldsOf(results[name])),
    ).toEqual([]);
  });

  // A better search or rule may move a fit, but only within the accuracy it promises.
  it.each(Object.entries(released.fits))("keep the %s fit", (name, before) => {
    const now = numbersOf(results).fits[name];
    expectClose(now.logLik, before.logLik, 1e-3, "logLik");
    before.estimates.forEach((estimate, i) =>
      expectClose(
        now.estimates[i],
        estimate,
        0.01 * before.errors[i],
        "estimate",
      ),
    );
    expectClose(now.errors, before.errors, relative(0.01), "se");
  });

  it.each(Object.entries(released.statistics))(
    "keep the statistic of %s",
    (name, before) => {
      expectClose(numbersOf(results).statistics[name], before, relative(0.005));
    },
  );
});

describe("the guard itself", () => {
  it("has a program that names every released export", () => {
    const [, body] = read("program.mts").split("type Read =");
    const names = Object.keys(released.types).flatMap(
      (path) => /:(\w+)$/.exec(path)?.[1] ?? [],
    );
    expect(names.length).toBeGreaterThan(40);
    expect(
      names.filter((name) => !new RegExp(`\\b${name}\\b`).test(body)),
    ).toEqual([]);
  });

  it.each([
    [{ p: 1, tests: [{ id: "b" }, { id: "a", df: 2 }], more: true }, []],
    [{ tests: [{ id: "a", df: 2 }] }, [".p is gone"]],
    [{ p: "1", tests: [{ id: "a", df: 2 }] }, [".p was number, and is string"]],
    [{ p: null, tests: [{ id: "a", df: 2 }] }, [".p was number, and is null"]],
    [
      { p: 1, tests: [{ id: "a" }, { id: "b", df: 2 }] },
      [".tests[a].df is gone"],
    ],
  ])("judges the JSON %j", (current, breaks) => {
    const before = fieldsOf({ p: 0, tests: [{ id: "a", df: 1 }] });
    expect(brokenFields(before, fieldsOf(current))).toEqual(breaks);
  });

  it.each([
    ["m:FitResult.family", '"a"', '"a"|"b"', 0],
    ["m:FitResult.aic", "number", "null|number", 1],
    ["m:FitResult.aic", "number", undefined, 1],
    ["m:FitOptions.points", "number", "number|string", 0],
    ["m:FitOptions.points", "number|undefined", "number", 1],
    ["m:FitOptions.family", '"a"|"b"', '"a"', 1],
  ])("judges %s going from %s to %s", (path, before, now, breaks) => {
    expect(
      brokenDeclarations({ [path]: before }, { [path]: now }),
    ).toHaveLength(breaks);
  });
});

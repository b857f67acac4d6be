// A slice of `npm run stress`.
import { expect, it } from "vitest";
import { range } from "../../src/numeric/vector.js";
import { awkwardCase } from "../../scripts/stress/cases.js";
import { judge } from "../../scripts/stress/judge.js";
import { EXTENDED_KINDS, PLAIN_KINDS } from "../../scripts/stress/kinds.js";
import { linksOf } from "../../src/model/families/family.js";
import { FAMILIES } from "../../src/model/families/index.js";

function judgeSeed(seed) {
  const { rows, options } = awkwardCase(seed, PLAIN_KINDS);
  return { seed, ...judge(rows, options) };
}

it("covers every family under each of its links", () => {
  const covered = [...PLAIN_KINDS, ...EXTENDED_KINDS].map(
    ({ options: { family = "gaussian", link } = {} }) =>
      `${family} ${link ?? linksOf(FAMILIES[family])[0]}`,
  );
  const all = Object.entries(FAMILIES).flatMap(([name, family]) =>
    linksOf(family).map((link) => `${name} ${link}`),
  );
  expect(new Set(covered)).toEqual(new Set(all));
});

it("ends awkward fits in a verified optimum, a flag or a clear error", () => {
  const results = range(40).map((i) => judgeSeed(i + 1));
  const ending = (start) =>
    results.filter(({ outcome }) => outcome.startsWith(start));
  expect(ending("failure")).toEqual([]);
  expect(ending("verified").length).toBeGreaterThan(25);
});

it.each([
  ["a standard error that overflows", 61, "flagged: not-converged"],
  ["a cloglog cluster under a wide t component", 63, "verified optimum"],
  ["a variance that vanishes near a cluster's mean", 524, "verified optimum"],
  ["a gamma model with a parameter for each row", 1509, "flagged: perfect-fit"],
])("copes with %s", (_, seed, outcome) =>
  expect(judgeSeed(seed).outcome).toContain(outcome),
);

it.each([
  ["a start with no residual spread", 100914, "flagged: perfect-fit"],
  ["errors whose correlation runs to -1", 1913, "flagged: perfect-fit"],
  ["four positive counts for six parameters", 8434, "with a note"],
  ["a variance in one group alone", 4855, "with a note"],
  ["extra zeros at one end of a covariate", 5708, "flagged: not-identified"],
  ["one large cluster that favours a variance of 0", 300915, "with a note"],
  ["five nodes for t errors", 306320, "with a note"],
  ["zeros that a large variance explains best", 312158, "verified optimum"],
  ["a variance of 0 with another intercept", 315121, "with a note"],
  ["a mode that a search from 0 misses", 100592, "flagged: several-modes"],
  ["a higher maximum at a variance of 0", 102733, "verified optimum"],
])("copes with %s", (_, seed, outcome) => {
  const { rows, options } = awkwardCase(seed);
  expect(judge(rows, options, 8).outcome).toContain(outcome);
});

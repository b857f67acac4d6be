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
  [
    "a variance that vanishes near a cluster's mean",
    524,
    "verified optimum, singular",
  ],
  ["a gamma model with a parameter for each row", 1509, "flagged: perfect-fit"],
])("copes with %s", (_, seed, outcome) =>
  expect(judgeSeed(seed).outcome).toBe(outcome),
);

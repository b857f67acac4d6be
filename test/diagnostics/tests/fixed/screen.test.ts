import { describe, expect, it } from "vitest";
import { diagnose } from "../../../../src/diagnostics/diagnose.js";
import { upperTailAfterSearch } from "../../../../src/diagnostics/tests/fixed/partition/candidate-screen.js";
import { fit } from "../../../../src/fit/fitted-model.js";
import { Random } from "../../../../src/numeric/random.js";
import { chiSquareUpper, negativeLogP } from "../../../../src/numeric/tails.js";
import { range } from "../../../../src/numeric/vector.js";
import { codesOf, pluck, simulatedRows } from "../../../fit/support.js";
import { expectClose, relative } from "../../../support/close.js";
import { examine, fitsTo, MODEL_2B, model2b } from "./models.js";

const ID = "partition-probability-weighted";
const interaction = (x1, x2) => 1.6 * x1 * x2;

describe("the screen for a missing term", () => {
  const rows = simulatedRows({ clusters: 60, size: 6 });
  const screen = (terms, settings) =>
    examine(
      ID,
      fitsTo(rows, { formula: `level ~ ${terms} + (1 | g)` }),
      settings,
    );

  it("names the interaction of model 2b in at least 90% of 200 runs", () => {
    const named = range(200).filter((run) => {
      const data = model2b(new Random(1, run), {
        clusters: 400,
        extra: interaction,
      });
      const [best] = examine(ID, fitsTo(data, MODEL_2B)).details.terms;
      return best.term === "x1:x2" && best.p <= 0.05;
    });
    expect(named.length).toBeGreaterThanOrEqual(180);
  });

  it.each([
    ["w * t + x", ["I(t^2)", "I(x^2)", "t:x", "w:x"]],
    ["x + I(x^2)", ["I(x^3)"]],
    ["poly(x, 2) + w", ["I(x^3)", "x:w"]],
    ["I(x/10) + factor(h)", ["I((x/10)^2)", "I(x/10):factor(h)"]],
    ["log(duration)", ["I(log(duration)^2)"]],
  ])("spells the terms that %s lacks", (terms, expected) => {
    expect(pluck(screen(terms).details.terms, "term").sort()).toEqual(expected);
    for (const candidate of expected) {
      expect(screen(`${terms} + ${candidate}`, { candidate }).skip).toMatch(
        /already has/,
      );
    }
  });

  it("pays for the search, and not for the user's candidate", () => {
    const searched = screen("w + t + x");
    const chosen = screen("w + t + x", { candidate: searched.details.term });
    expectClose(chosen.statistic, searched.statistic, 1e-9);
    expect(chosen.p).toBe(chiSquareUpper(chosen.statistic, chosen.details.df));
    expect(searched.p).toBeGreaterThan(chosen.p);
  });

  it("stops at 100 columns, and says so", () => {
    const found = screen(
      range(15)
        .map((k) => `exp(sin(${k + 1} * x + u))`)
        .join(" + "),
    );
    expect(found.details.searched).toBe(100);
    expect(codesOf(found)).toEqual(["screen-limit"]);
  });

  it("has the tail of the largest of several χ²(1) plus a χ²", () => {
    const random = new Random(4);
    const draws = range(100_000).map(
      () =>
        Math.max(...range(6).map(() => random.normal() ** 2)) +
        2 * random.gamma(2),
    );
    for (const x of [5, 12, 18]) {
      const share = draws.filter((draw) => draw > x).length / draws.length;
      expectClose(
        upperTailAfterSearch(x, 5, 6),
        share,
        4 * Math.sqrt(share / draws.length),
      );
    }
    // With hardly more than one candidate, it is the plain χ² tail.
    for (const x of [3, 300]) {
      expectClose(
        upperTailAfterSearch(x, 2, 1 + 1e-9),
        Math.exp(-x / 2),
        relative(1e-4),
      );
    }
  });

  it("ranks statistics whose p-values underflow", () => {
    expectClose(negativeLogP(4000, 4), 2000 - Math.log(2001), 1e-3);
  });

  it("reaches the verdict, with a candidate from outside the model", async () => {
    const data = model2b(new Random(1), { clusters: 150, extra: interaction });
    const model = fit(
      data.map((row) => ({ ...row, both: row.x1 * row.x2 })),
      MODEL_2B,
    );
    const options = {
      tests: [ID],
      candidate: "both",
      bootstrap: 39,
      workers: 1,
    };
    const { verdict } = await diagnose(model, options);
    expect(verdict.fixed.rejected).toBe(true);
  });
});

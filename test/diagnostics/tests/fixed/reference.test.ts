// Korre and Vasdekis (2018), Tables 7 and 8. Values to three decimals come from
// a separate implementation, and agree with the printed ones except where noted.
import { expect, it } from "vitest";
import { covariatesOf } from "../../../../src/diagnostics/tests/fixed/covariates.js";
import { fittedMeans } from "../../../../src/diagnostics/tests/fixed/fitted-means.js";
import { refit } from "../../../../src/fit/estimate.js";
import { fit } from "../../../../src/fit/fitted-model.js";
import { simulateResponse } from "../../../../src/model/simulate.js";
import { Random } from "../../../../src/numeric/random.js";
import { range } from "../../../../src/numeric/vector.js";
import { expectClose } from "../../../support/close.js";
import { describeWithReference, referenceData } from "../../../support/data.js";
import { examine, fitsTo, RESPIRATORY } from "./models.js";

const TESTS = [
  "partition-probability",
  "partition-probability-weighted",
  "partition-covariate",
  "partition-covariate-weighted",
];

/** The model, log σ², the intercept, and each test's statistic and df. */
const SCORE_TESTS = [
  // The last is printed as 71.4 on 41.
  [1, -0.897, -2.2075, [14.729, 9], [13.222, 10], [58.196, 38], [74.761, 42]],
  // The last is printed on 55.
  [2, -0.773, -2.2641, [22.933, 9], [10.855, 10], [66.236, 50], [73.942, 56]],
  // The third is printed as 64.4; the model has the candidate already.
  [3, -0.898, -2.2121, [7.314, 9], null, [64.249, 50], null],
];

/** The printed p-values of the supremum tests. */
const SUPREMA = [
  [1, { "all covariates": 0.117, "fitted mean": 0.158, sine: 0.038 }],
  [2, { "all covariates": 0.314, "fitted mean": 0.274, age: 0.097 }],
  [3, { "all covariates": 0.547, "fitted mean": 0.534, age: 0.671 }],
];

/** The largest absolute sum of the residuals over the rows at or below a value of x. */
function largestSum(residuals, x) {
  const order = range(x.length).sort((a, b) => x[a] - x[b]);
  let total = 0;
  let largest = 0;
  order.forEach((row, i) => {
    total += residuals[row];
    if (x[order[i + 1]] !== x[row]) {
      largest = Math.max(largest, Math.abs(total));
    }
  });
  return largest;
}

describeWithReference("the respiratory infection study", () => {
  it.each([
    ["hl1", -0.34, 0.02],
    ["hl2", -0.56, 0.02],
    ["ml", -0.6486, 2e-4],
  ])("gives log σ² of model 1 by %s", (method, expected, tolerance) => {
    const model = fit(referenceData("respiratory"), {
      ...RESPIRATORY[0],
      method,
    });
    expect(model.converged).toBe(true);
    expectClose(
      Math.log(model.random[0].covariance[0][0]),
      expected,
      tolerance,
    );
  });

  it.each(SCORE_TESTS)(
    "gives the score tests of model %i",
    (number, logVariance, intercept, ...expected) => {
      const data = referenceData("respiratory");
      const options = {
        ...RESPIRATORY[number - 1],
        method: "hl2",
        hold: { "var((Intercept) | id)": Math.exp(logVariance) },
      };
      expectClose(fit(data, options).fixed[0].estimate, intercept, 1e-4);
      const fits = fitsTo(data, options);
      const seasons = number === 1 ? ["cosine=0", "sine=0"] : ["season=1,2,3"];
      const settings = {
        candidate: "I(age^3)",
        probabilities: "fixed",
        groups: 10,
        cut: ["height=0", "age=0", ...seasons],
      };
      TESTS.forEach((id, i) => {
        const found = examine(id, fits, settings);
        if (expected[i]) {
          expectClose(
            [found.statistic, found.details.df],
            expected[i],
            1e-3,
            id,
          );
        } else expect(found.skip).toMatch(/already has the candidate/);
      });
    },
  );

  // The printed values are not reproduced: docs/methods/fixed-part.md says why.
  it.each(SUPREMA)(
    "reaches the paper's conclusions on the suprema of model %i at 5%%",
    (number, printed) => {
      const fits = fitsTo(
        referenceData("respiratory"),
        RESPIRATORY[number - 1],
      );
      const { processes } = examine("cumulative-residual", fits).details;
      for (const [label, p] of Object.entries(printed)) {
        const found = processes.find((process) => process.label === label);
        expect(found.p < 0.05, label).toBe(p < 0.05);
      }
    },
  );

  // Refitting simulated responses gives the suprema's null distribution without
  // the linearisation on which the null paths rest.
  it.each(SUPREMA)(
    "has p-values for the printed suprema of model %i that agree with a parametric bootstrap",
    (number, printed) => {
      const REFITS = 1000;
      const fits = fitsTo(
        referenceData("respiratory"),
        RESPIRATORY[number - 1],
      );
      const { ml } = fits;
      const { paths, processes } = examine("cumulative-residual", fits).details;
      const tested = processes.filter(
        ({ over, label }) => over !== "joint" && label in printed,
      );
      expect(tested.length).toBe(2);
      const covariates = covariatesOf(ml.model);
      const replicates = range(REFITS).map((run) => {
        const y = simulateResponse(ml.model, ml.theta, new Random(7, run));
        const means = fittedMeans(refit(ml, y), "marginal");
        const residuals = y.map((value, row) => value - means[row]);
        return tested.map(({ label }) => {
          const covariate = covariates.find((each) => each.label === label);
          return largestSum(residuals, covariate?.values ?? means);
        });
      });
      const root = Math.sqrt(ml.model.random.clusterCount);
      tested.forEach(({ label, supremum, p }, k) => {
        const share =
          replicates.filter((sums) => sums[k] / root >= supremum).length /
          REFITS;
        const pooled = (p + share) / 2;
        const se = Math.sqrt(pooled * (1 - pooled) * (1 / paths + 1 / REFITS));
        expectClose(p, share, 3 * se, label);
      });
    },
  );
});

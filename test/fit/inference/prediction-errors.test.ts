// Standard errors of predictions, against glmmTMB and dense matrices.
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { fit } from "../../../src/index.js";
import {
  invertPositive,
  quadraticForm,
  tabulate,
} from "../../../src/numeric/matrix.js";
import { range, sum } from "../../../src/numeric/vector.js";
import { expectClose, relative } from "../../support/close.js";
import { simulatedRows } from "../support.js";
import { publishedRows } from "./support.js";

const { cases } = JSON.parse(
  readFileSync(new URL("fixtures/inference.json", import.meta.url), "utf8"),
);
const rows = simulatedRows({ clusters: 8, size: 4, seed: 3 });

it.each(cases.filter(({ predictionSe }) => predictionSe))(
  "are glmmTMB's on the link's scale: $label",
  ({ file, options, predictionSe }) => {
    const model = fit(publishedRows(file), options);
    const { se } = model.predict(undefined, { scale: "link", se: true });
    expectClose(se.subarray(0, 12), predictionSe, relative(1e-3));
  },
);

it("are those of Henderson's equations, also for a new pair of crossed levels", () => {
  const model = fit(rows, {
    formula: "level ~ t + (1 | g) + (1 | h)",
    method: "reml",
  });
  const [g, h] = model.random.map(({ covariance }) => covariance[0][0]);
  expect(Math.min(g, h)).toBeGreaterThan(0.001);
  const design = (row) => [
    1,
    row.t,
    ...range(8).map((level) => Number(row.g === level)),
    ...range(5).map((level) => Number(row.h === level)),
  ];
  const priors = [0, 0, ...Array(8).fill(1 / g), ...Array(5).fill(1 / h)];
  const covariance = invertPositive(
    tabulate(
      15,
      15,
      (i, j) =>
        sum(rows.map(design).map((x) => x[i] * x[j])) /
          model.residual.variance +
        (i === j ? priors[i] : 0),
    ),
  );
  const errorsOf = (data) =>
    data.map((row) => Math.sqrt(quadraticForm(covariance, design(row))));
  const fresh = [{ g: 0, h: 4, t: 3 }, rows[5]];
  expectClose(model.predict(undefined, { se: true }).se, errorsOf(rows), 1e-6);
  expectClose(model.predict(fresh, { se: true }).se, errorsOf(fresh), 1e-6);
});

it("follow the delta method on the response's scale", () => {
  const model = fit(rows, {
    formula: "count ~ t + (1 | g)",
    family: "poisson",
  });
  const at = { t: [2] };
  const fixed = model.predict(at, { type: "fixed", se: true });
  const { estimate, se } = model.contrast("(Intercept) + 2 * t");
  expectClose(fixed.se, [Math.exp(estimate) * se], relative(1e-4));

  // The marginal mean is exp(x'β + σ²/2).
  const marginal = model.predict(at, { type: "marginal", se: true });
  const variance = quadraticForm(model.covariance().matrix, [1, 2, 0.5]);
  expectClose(
    marginal.se,
    [marginal.estimates[0] * Math.sqrt(variance)],
    relative(1e-4),
  );
});

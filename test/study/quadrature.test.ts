import { expect, test } from "vitest";
import { quadrature } from "../../src/study/quadrature.js";
import { expectClose, relative } from "../support/close.js";
import { exampleData, fixtureData } from "../support/data.js";

const toenail = exampleData("toenail");
const TOENAIL = {
  formula: "outcome ~ treatment * time + (1 | id)",
  family: "binomial",
  workers: 1,
};
const SLEEP = { formula: "Reaction ~ Days + (1 | Subject)", workers: 1 };

// The reference values are those of test/fit/reference.test.ts and of the tests
// of the determinants.
test("toenail needs 50 adaptive nodes", async () => {
  const study = await quadrature(toenail, {
    ...TOENAIL,
    points: "50,1,5,10,25,5",
  });
  const adaptive = study.rows.filter((row) => row.adaptive);
  expectClose(
    adaptive.map(({ logLikError }) => 1247.81487 - 2 * logLikError),
    [1252.602, 1257.0585, 1248.1662, 1247.8516, 1247.8145],
    1e-3,
  );
  expectClose(
    Object.values(adaptive[4].determinants),
    [196.513, 4424.89, 4099.37],
    relative(1e-3),
  );
  const { estimate, drift } = adaptive[0].parameters[0];
  expectClose(drift, (estimate + 1.63073) / 0.43561, 1e-3);
  expect(study.enough).toEqual({ adaptive: 50, plain: null });
  expect(JSON.parse(JSON.stringify(study))).toStrictEqual(study);
});

test("a plain rule's log-likelihood is the sum written out", async () => {
  const options = {
    ...TOENAIL,
    formula: "outcome ~ time + (1 | id)",
    points: 3,
  };
  const { logLik, parameters } = (await quadrature(toenail, options)).rows[1];
  const [intercept, slope, variance] = parameters.map((each) => each.estimate);
  const [y, time] = ["outcome", "time"].map((name) => toenail.numbers(name));
  const { levels, codes } = toenail.factor("id");
  const terms = levels.map(() => [1 / 6, 2 / 3, 1 / 6]);
  codes.forEach((cluster, row) => {
    for (const k of [0, 1, 2]) {
      const eta =
        intercept + slope * time[row] + (k - 1) * Math.sqrt(3 * variance);
      terms[cluster][k] /= 1 + Math.exp(y[row] ? -eta : eta);
    }
  });
  const direct = terms.reduce((sum, [a, b, c]) => sum + Math.log(a + b + c), 0);
  expectClose(logLik, direct, 1e-8);
});

test("one adaptive node is exact for a linear model", async () => {
  const steps = [];
  const onProgress = ({ done, total }) => steps.push(`${done}/${total}`);
  const options = { ...SLEEP, points: [1, 3], onProgress };
  const { enough } = await quadrature(fixtureData("sleepstudy"), options);
  expect(enough).toEqual({ adaptive: 1, plain: null });
  expect(steps.join()).toBe("1/5,2/5,3/5,4/5,5/5");
});

test("a study can be cancelled", async () => {
  const controller = new AbortController();
  const onProgress = () => controller.abort(new Error("enough"));
  const options = { ...TOENAIL, onProgress, signal: controller.signal };
  await expect(quadrature(toenail, options)).rejects.toThrow("enough");
});

test.each([
  [{ points: "1,auto" }, /takes node counts/],
  [{ points: [0] }, /from 1 to 500/],
  [{ method: "reml" }, /needs --method ml/],
  [{ formula: "Reaction ~ (1 | Days) + (1 | Subject)" }, /single grouping/],
  [{ formula: "Reaction ~ (Days + I(Days^2) | Subject)", points: 99 }, /limit/],
])("%j is refused", async (wrong, message) => {
  const study = quadrature(fixtureData("sleepstudy"), { ...SLEEP, ...wrong });
  await expect(study).rejects.toThrow(message);
});

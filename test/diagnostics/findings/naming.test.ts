import { describe, expect, test } from "vitest";
import { diagnose, diagnoseEach, fit } from "../../../src/index.js";
import { Random } from "../../../src/numeric/random.js";
import { dot, mean, range } from "../../../src/numeric/vector.js";
import { expectClose, relative } from "../../support/close.js";
import { fixtureData } from "../../support/data.js";
import { clustersOf, counts, measurements, simulateRows } from "../models.js";
import { byChecks, namesOf } from "./support.js";

const FORMULA = "y ~ x + t + (1 | g)";
const simulate = (cluster) => simulateRows({ clusters: 60, size: 8 }, cluster);

const slopes = (random) => {
  const [a, b] = [random.normal(), random.normal()];
  return (t) => a + b * t + random.normal();
};
const added = (term) => (random, x) => {
  const draw = measurements(random, x);
  return (t) => draw(t) + term(t, x);
};

const FAULTS = [
  ["slope:t", { formula: "y ~ x + t + (1 + t | g)" }, slopes],
  [
    "shape:(Intercept)",
    { random: "mixture:2" },
    (random) => {
      const b = (random.uniform() < 0.2 ? 5 : 0) + 0.5 * random.normal();
      return () => b + random.normal();
    },
  ],
  [
    "variance:x",
    { randomVariance: "~ x" },
    (random, x) => {
      const b = (x ? 3 : 0.4) * random.normal();
      return () => b + random.normal();
    },
  ],
  [
    "serial-correlation:t",
    { correlation: "ar1(t)" },
    (random) => {
      const b = random.normal();
      let error = random.normal();
      return () => b + (error = 0.6 * error + 0.8 * random.normal());
    },
  ],
  [
    "unequal-variance:x",
    { dispersion: "~ x" },
    (random, x) => {
      const b = random.normal();
      return () => b + (x ? 2 : 0.7) * random.normal();
    },
  ],
  [
    "curvature:t",
    { formula: "y ~ x + t + I(t^2) + (1 | g)" },
    added((t) => t * t),
  ],
  [
    "interaction:x:t",
    { formula: "y ~ x + t + x:t + (1 | g)" },
    added((t, x) => t * x),
  ],
  [
    "interaction:x",
    { formula: "y ~ t + t:x + x + (1 | g)" },
    added((_, x) => x),
    { formula: "y ~ t + t:x + (1 | g)" },
  ],
  [
    "overdispersion",
    { family: "negative-binomial" },
    (random, x) => {
      const b = 0.6 * random.normal();
      return (t) => random.poisson(3 * Math.exp(b + x + t) * random.gamma(2));
    },
    { family: "poisson" },
  ],
];

test.each(FAULTS)(
  "%s is named without its echoes, and repaired by %j",
  async (name, change, cluster, more) => {
    const rows = simulate(cluster);
    const options = { formula: FORMULA, ...more };
    const { findings, repaired } = await byChecks(rows, options);
    expect(namesOf(findings)).toEqual([name]);
    expect(repaired).toMatchObject({ change, passes: true });

    const refitted = fit(rows, { ...options, ...repaired.change });
    expectClose(repaired.fit.logLik, refitted.logLik, 1e-3);
    expectClose(
      findings[0].aicChange,
      refitted.aic - fit(rows, options).aic,
      0.01,
    );
    const errorsOf = ({ fixed }) => fixed.map(({ se }) => se);
    expectClose(errorsOf(repaired.fit), errorsOf(refitted), relative(0.01));
  },
);

test("a true model has no finding", async () => {
  const options = { formula: FORMULA, family: "poisson" };
  expect(await byChecks(simulate(counts), options)).toMatchObject({
    findings: [],
    repaired: null,
    remedies: [],
  });
});

test("two faults are repaired in turn", async () => {
  const rows = simulate((random, x) => {
    const [a, b] = [random.normal(), random.normal()];
    return (t) => a + b * t + (x ? 1.5 : 0.5) * random.normal();
  });
  const { findings, repaired } = await byChecks(rows, { formula: FORMULA });
  expect(namesOf(findings).sort()).toEqual(["slope:t", "unequal-variance:x"]);
  expect(Object.keys(findings[0].change)).toHaveLength(1);
  expect(repaired.change).toEqual(findings[1].change);
  expectClose(
    repaired.aicChange,
    findings[0].aicChange + findings[1].aicChange,
    1e-8,
  );
});

test("a lognormal response is given its logarithm", async () => {
  const rows = simulate(measurements).map((row) => ({
    ...row,
    y: Math.exp(0.5 * row.y),
  }));
  const { repaired } = await byChecks(rows, { formula: FORMULA });
  expect(repaired.change).toEqual({ formula: `log(y) ~ x + t + (1 | g)` });
});

test("skewed errors that no model repairs stand with advice, not as heavy tails", async () => {
  const rows = simulate((random) => {
    const b = random.normal();
    return () => b + random.gamma(1);
  });
  const { findings, repaired } = await byChecks(rows, { formula: FORMULA });
  expect(findings).toMatchObject([{ code: "skewness", change: null }]);
  expect(findings[0].message).toMatch(/skewed to the right/);
  expect(repaired).toBeNull();
});

test("dropout that follows the effect is cluster size, not confounding with time", async () => {
  const rows = simulate((random) => {
    const b = random.normal();
    return (t) => (t < 0.3 + 0.5 * b || t < -0.5 ? b + random.normal() : null);
  });
  const { findings } = await byChecks(rows, { formula: FORMULA });
  expect(findings[0]).toMatchObject({ code: "cluster-size", group: "g" });
  expect(findings[0].message).toMatch(/more rows have higher values of y/);
  expect(fit(rows, findings[0].change).fixed).toHaveLength(4);
});

test("a factor that follows the effect gets its effect within levels", async () => {
  const random = new Random(2);
  const rows = range(60).flatMap((g) => {
    const b = random.normal();
    return range(8).map(() => {
      const high = b + random.normal() > 0;
      return {
        g,
        "my arm": high ? 'say "b"' : "a",
        y: 0.5 * b + random.normal(),
      };
    });
  });
  const options = { formula: "y ~ `my arm` + (1 | g)" };
  const { findings, repaired } = await byChecks(rows, options);
  expect(namesOf(findings)).toEqual(["confounding:`my arm`"]);
  // Mundlak's estimate is that of a model with a fixed effect for each level.
  const centred = (valueOf) =>
    clustersOf(rows).flatMap((cluster) => {
      const values = cluster.map(valueOf);
      return values.map((value) => value - mean(values));
    });
  const [x, y] = [(row) => Number(row["my arm"] !== "a"), ({ y }) => y].map(
    centred,
  );
  const refitted = fit(rows, repaired.change);
  expectClose(refitted.fixed[1].estimate, dot(x, y) / dot(x, x), 1e-6);
});

describe("outliers", () => {
  test("one far level is named, and is no matter of shape", async () => {
    const rows = simulate(measurements).map((row) =>
      row.g === 17 ? { ...row, y: row.y + 9 } : row,
    );
    const { findings, repaired } = await byChecks(rows, { formula: FORMULA });
    expect(findings).toMatchObject([
      { code: "outlying-levels", group: "g", levels: ["17"], change: null },
    ]);
    expect(repaired).toBeNull();
    const rest = fit(
      rows.filter(({ g }) => g !== 17),
      { formula: FORMULA },
    );
    const { after } = findings[0].impact.estimates[0];
    expectClose(after.estimate, rest.fixed[1].estimate, 1e-5);
  });

  test("rows are counted as in the data, and the repaired model keeps them", async () => {
    const rows = simulate(slopes);
    rows[3].y = null;
    rows[40].y = 500;
    rows[90].y = -60;
    const { findings, repaired } = await byChecks(rows, { formula: FORMULA });
    expect(findings).toMatchObject([
      { code: "outlying-rows", rows: [41, 91], values: [500, -60] },
      { code: "slope" },
    ]);
    expect(repaired).toMatchObject({
      fit: { observations: rows.length - 1 },
      passes: false,
    });
  });
});

test("a REML fit is compared by maximum likelihood, and repaired by REML", async () => {
  const rows = simulate(slopes);
  const { findings, repaired, remedies, verdict } = await byChecks(rows, {
    formula: FORMULA,
    method: "reml",
  });
  expect(repaired.fit.method).toBe("reml");
  const [small, large] = [FORMULA, repaired.change.formula].map((formula) =>
    fit(rows, { formula }),
  );
  expectClose(findings[0].aicChange, large.aic - small.aic, 1e-4);
  expect(remedies.map(({ change }) => change)).toEqual([
    { method: "ml" },
    { ...repaired.change, method: "ml" },
  ]);
  expect(verdict.random.leads).toMatchObject([{ code: "slope", term: "t" }]);
});

test("without remedies, the strongest check is named and nothing is fitted", async () => {
  const found = await byChecks(
    simulate(slopes),
    { formula: FORMULA },
    { remedies: false },
  );
  expect(found).toMatchObject({
    findings: [
      { code: "slope", change: FAULTS[0][1], aicChange: null, impact: null },
    ],
    repaired: null,
    remedies: [],
  });
});

test("a rejection by a paper's test alone is named by the checks, or is unexplained", async () => {
  const options = { tests: "variance-component", bootstrap: 0, workers: 1 };
  const model = fit(simulate(slopes), { formula: FORMULA });
  expect(namesOf((await diagnose(model, options)).findings)).toEqual([
    "slope:t",
  ]);

  // No check looks at a column that the model lacks.
  const rows = simulate(measurements).map((row, i) => {
    const z = Math.sin(i * i);
    return { ...row, z, y: row.y + z };
  });
  const { findings } = await diagnose(fit(rows, { formula: FORMULA }), {
    ...options,
    tests: "partition-covariate-weighted",
    candidate: "z",
    cut: "z=0",
  });
  expect(findings).toMatchObject([{ code: "unexplained", part: "fixed" }]);
});

test("Indometh's biexponential model is told of its unequal variance", async () => {
  const { findings } = await byChecks(fixtureData("indometh"), {
    formula: "conc ~ SSbiexp(time, A1, lrc1, A2, lrc2)",
    param: "pdDiag(A1 + lrc1 + A2 ~ 1 | Subject)",
  });
  expect(findings[0]).toMatchObject({
    code: "unequal-variance",
    change: { variance: "power" },
  });
});

test("each record of a batch has its own findings", async () => {
  const rows = [slopes, measurements].flatMap((cluster, set) =>
    simulate(cluster).map((row) => ({ ...row, set })),
  );
  const options = { formula: FORMULA, by: "set", tests: "slope", workers: 1 };
  const found = [];
  for await (const { findings } of diagnoseEach(rows, options)) {
    found.push(namesOf(findings));
  }
  expect(found).toEqual([["slope:t"], []]);
});

// Data from the logistic design of Huang (2009, eq. 8), under her five truths.
const ROWS = 8;

/** Each gives a cluster's random effect in every row, from its arm and the times. */
const TRUTHS = {
  skewed(random, arm, times) {
    const b = 3 * (random.gamma(1) - 1);
    return times.map(() => b);
  },
  variance(random, arm, times) {
    const b = (arm ? 0.5 : 3) * random.normal();
    return times.map(() => b);
  },
  slope(random, arm, times) {
    const [b, c] = [0.5 * random.normal(), 2 * random.normal()];
    return times.map((time) => b + c * time);
  },
  serial(random, arm, times) {
    let b = 3 * random.normal();
    return times.map(
      () => (b = 0.5 * b + 3 * Math.sqrt(0.75) * random.normal()),
    );
  },
  normal(random, arm, times) {
    const b = 3 * random.normal();
    return times.map(() => b);
  },
};

export const HUANG_MODEL = {
  formula: "y ~ arm * time + (1 | id)",
  family: "binomial",
};

export function huangData(truth, clusters, random) {
  const times = Array.from({ length: ROWS }, (_, j) => j / (ROWS - 1));
  return Array.from({ length: clusters }, (_, id) => {
    const arm = id % 2;
    return TRUTHS[truth](random, arm, times).map((b, j) => {
      const time = times[j];
      const eta = -2 + arm + 0.5 * time - 0.25 * arm * time + b;
      return {
        id,
        arm,
        time,
        y: Number(random.uniform() < 1 / (1 + Math.exp(-eta))),
      };
    });
  }).flat();
}

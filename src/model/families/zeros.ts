// Zero inflation and hurdles, which turn a family into another.
import {
  type Family,
  linksOf,
  type RowParameters,
  type ZeroModel,
} from "./family.js";

/** Whether a family can be wrapped. Only a discrete one has zeros of its own to inflate. */
export function takesZeroModel(
  { support: { kind } }: Family,
  model: ZeroModel,
): boolean {
  if (kind === "counts") return true;
  return model === "inflation"
    ? kind === "successes"
    : kind === "positive" || kind === "proportions";
}

export function withZeroModel(base: Family, model: ZeroModel): Family {
  const { label, links, parameters, support, multimodalLinks } = base;
  // The response is 0 with the chance `zero`, and otherwise follows `rest`.
  const rest =
    model === "hurdle" && !support.continuous ? withoutZero(base) : base;
  const restMean = (row: RowParameters): number => rest.mean?.(row) ?? row.mu;
  return {
    label,
    links,
    parameters,
    zeroModel: model,
    densityWork: base.densityWork,
    support: support.continuous
      ? {
          ...support,
          expects: `0, or ${support.expects}`,
          accepts: (y, trials) => y === 0 || support.accepts(y, trials),
        }
      : support,
    multimodalLinks: model === "inflation" ? linksOf(base) : multimodalLinks,
    // Behind a hurdle, whether there is any event says nothing of the linear predictor.
    coarsenings: model === "inflation" ? ["any"] : undefined,
    constant: (y, trials) => (y === 0 ? 0 : base.constant(y, trials)),
    mean: (row) => (1 - row.zero) * restMean(row),
    variance: (row) =>
      (1 - row.zero) *
      (rest.variance(row) + row.zero * (row.trials * restMean(row)) ** 2),
    cdf: (y, row) => (y < 0 ? 0 : row.zero + (1 - row.zero) * rest.cdf(y, row)),
  };
}

/** Below this chance of a positive count, rounding hides all counts but 1. */
const SMALLEST_CHANCE = 1e-9;

/** The distribution of a count, given that it is not 0. */
function withoutZero(
  base: Family,
): Required<Pick<Family, "mean" | "variance" | "cdf">> {
  const chance = (row: RowParameters): number => 1 - base.cdf(0, row);
  const given = (moment: number, row: RowParameters): number => {
    const positive = chance(row);
    return positive > SMALLEST_CHANCE ? moment / positive : 1;
  };
  const mean = (row: RowParameters): number => given(row.mu, row);
  const cdf = (y: number, row: RowParameters): number =>
    y < 1 ? 0 : given(base.cdf(y, row) - base.cdf(0, row), row);
  return {
    mean,
    cdf,
    variance: (row) =>
      Math.max(
        given(base.variance(row) + row.mu ** 2, row) - mean(row) ** 2,
        0,
      ),
  };
}

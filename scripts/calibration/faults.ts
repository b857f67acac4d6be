// Faults planted in simulated data, on which the findings are scored.
import type { FitOptions } from "mixcheck";
import type { Random } from "../../src/numeric/random.js";
import {
  beta,
  binary,
  byTreatment,
  crossed,
  type Design,
  gamma,
  heavy,
  logistic,
  mistyped,
  nested,
  normal,
  ordered,
  overdispersed,
  poisson,
  type Response,
  type Row,
  serial,
  TRUTH,
  unbalanced,
  withZeros,
} from "./fault-data.js";

const slope =
  (sd: number) =>
  ({ u, time }: Row): number =>
    sd * u[1] * time;
const bend =
  (size: number) =>
  ({ dose }: Row): number =>
    size * Math.log(dose);

export interface Fault {
  readonly design: Design;
  readonly options: FitOptions;
  readonly response: Response;
  /** What the true linear predictor has that the model's lacks. */
  readonly omitted?: (row: Row) => number;
  /** For each planted fault, the findings that name it, as `code` or `code:term`. */
  readonly names: readonly (readonly string[])[];
  /** The coefficients that have no true value in the model as it is fitted. */
  readonly without?: readonly string[];
}

const model = (random: string, more: Partial<FitOptions> = {}): FitOptions => ({
  formula: `y ~ time + treated + dose + ${random}`,
  ...more,
});
const SUBJECT = "(1 | subject)";
const BOTH = "(1 | site) + (1 | subject)";
const linear = {
  design: unbalanced,
  options: model(SUBJECT),
  response: normal,
};
const inSites = {
  design: nested,
  options: model(BOTH, { method: "reml" }),
  response: normal,
};
const inFamily = (
  family: FitOptions["family"],
  response: Response,
): Omit<Fault, "names"> => ({
  design: unbalanced,
  options: model(SUBJECT, { family }),
  response,
});
const items = {
  design: crossed,
  options: model(BOTH, { family: "binomial" }),
  response: binary,
};
const SLOPE = ["slope:time"];
const BEND = ["curvature:dose"];
const TAILS = ["heavy-tails", "outlying-rows"];

export const FAULTS: Record<string, Record<string, Fault>> = {
  "Gaussian, unbalanced": {
    slope: { ...linear, omitted: slope(0.6), names: [SLOPE] },
    "serial errors": {
      ...linear,
      response: serial(),
      names: [["serial-correlation"]],
    },
    "error variance": {
      ...linear,
      response: byTreatment,
      names: [["unequal-variance:treated"]],
    },
    curve: { ...linear, omitted: bend(1), names: [BEND] },
    interaction: {
      ...linear,
      omitted: ({ time, treated }) => 0.7 * time * treated,
      names: [["interaction:time:treated"]],
      without: ["time"],
    },
    confounding: {
      ...linear,
      omitted: ({ u }) => 0.9 * u[2],
      names: [["confounding:dose"]],
    },
  },
  "Gaussian, nested, REML": {
    "slope by site": {
      ...inSites,
      omitted: ({ v, time }) => 0.5 * v[1] * time,
      names: [SLOPE],
    },
    "t errors": { ...inSites, response: heavy, names: [TAILS] },
    "far subject": {
      ...inSites,
      omitted: ({ subject }) => (subject === 7 ? 5 : 0),
      names: [["outlying-levels"]],
    },
    "site left out": {
      ...inSites,
      options: model("(1 | site:subject)", { method: "reml" }),
      names: [["grouping"]],
    },
  },
  "Binary, crossed": {
    slope: { ...items, omitted: slope(1.3), names: [SLOPE] },
    curve: { ...items, omitted: bend(1.8), names: [BEND] },
  },
  "Other families": {
    "beta-binomial, nested": {
      design: nested,
      options: {
        formula: `cbind(y, 12 - y) ~ time + treated + dose + ${BOTH}`,
        family: "binomial",
      },
      response: (eta, _, random) =>
        random.binomial(12, beta(random, logistic(eta), 10)),
      names: [["overdispersion"]],
    },
    "negative binomial, zeros": {
      ...inFamily("negative-binomial", withZeros),
      names: [["zero-inflation"]],
    },
    "gamma, slope": {
      ...inFamily("gamma", gamma),
      omitted: slope(0.45),
      names: [SLOPE],
    },
    "beta, dispersion": {
      ...inFamily("beta", (eta, { treated }, random) =>
        beta(random, logistic(eta - 0.4), treated ? 8 : 25),
      ),
      names: [["unequal-variance:treated"]],
    },
    "ordinal, slope": {
      ...inFamily("ordinal", ordered),
      omitted: slope(1.7),
      names: [SLOPE],
    },
  },
  "Two faults at once": {
    "slope and error variance": {
      ...linear,
      response: byTreatment,
      omitted: slope(0.7),
      names: [SLOPE, ["unequal-variance:treated"]],
    },
    "mistyped row and curve": {
      ...linear,
      response: mistyped,
      omitted: bend(1),
      names: [["outlying-rows"], BEND],
    },
    "overdispersion and slope": {
      ...inFamily("poisson", overdispersed),
      omitted: slope(0.7),
      names: [["overdispersion"], SLOPE],
    },
    "zeros and overdispersion": {
      ...inFamily("poisson", withZeros),
      names: [["zero-inflation"], ["overdispersion"]],
    },
  },
  "True models": {
    unbalanced: { ...linear, names: [] },
    nested: { ...inSites, names: [] },
    poisson: { ...inFamily("poisson", poisson), names: [] },
  },
};

export function plant(fault: Fault, random: Random): object[] {
  return fault.design(random).map((row) => {
    const { subject, site, time, treated, dose, u, v } = row;
    const eta =
      TRUTH.time * time +
      TRUTH.treated * treated +
      0.2 * dose +
      0.6 * u[0] +
      (fault.design === unbalanced ? 0 : 0.6 * v[0]) +
      (fault.omitted?.(row) ?? 0);
    const y = fault.response(eta, row, random);
    return { subject, site, time, treated, dose, y };
  });
}

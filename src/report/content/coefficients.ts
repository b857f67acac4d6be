// Tables of estimates with their standard errors and intervals.
import type { Bounded, Effect, Inference } from "../../fit/inference/result.js";
import {
  CLUSTERS_FOR_ROBUST,
  type Coefficient,
  type Parameter,
} from "../../fit/result.js";
import { commonFormat, decimals, pValue, significant } from "../../format.js";
import { INTERCEPT } from "../../model/auxiliary.js";
import { normalQuantile } from "../../numeric/normal.js";
import { capitalised } from "../../wording.js";
import { type Block, grid, numberColumns, textColumns } from "./blocks.js";

/** What the tables need to know of `inference`. A result saved by version 0.1.0 has none. */
export type Intervals = Pick<Inference, "level" | "parameters"> | undefined;

const DEFAULT_LEVEL = 0.95;

export function intervalTitle(
  intervals: Pick<Inference, "level"> | undefined,
): string {
  const level = intervals?.level ?? DEFAULT_LEVEL;
  return `${Number((100 * level).toPrecision(10))}% interval`;
}

export function intervalText(
  limits: Pick<Bounded, "lower" | "upper"> | null | undefined,
  format: (value: number | null) => string = (value) => significant(value, 3),
): string {
  if (!limits || (limits.lower === null && limits.upper === null)) return "";
  return `${format(limits.lower)} to ${format(limits.upper)}`;
}

/** The interval of a parameter that is not a fixed effect, by its name. */
export function intervalOf(
  intervals: Intervals,
  name: string,
): Bounded | undefined {
  return intervals?.parameters.find((each) => each.name === name);
}

/** A column's format, which shows so many digits of its smallest standard error. */
export function formatByErrors(
  rows: readonly { se: number | null }[],
  digits?: number,
): (value: number | null) => string {
  const errors = rows.map(({ se }) => se);
  return commonFormat(errors, digits);
}

export function degreesText(df: number | null): string {
  if (df === null) return "";
  return decimals(df, df < 100 ? 1 : 0);
}

/** A coefficient with Wald's normal interval, for results that have no better one. */
export function asEffect(
  coefficient: Coefficient,
  level = DEFAULT_LEVEL,
): Effect {
  const { name, estimate, se, z, p } = coefficient;
  const limit = (sign: number): number | null =>
    se === null ? null : estimate + sign * normalQuantile((1 + level) / 2) * se;
  return {
    name,
    estimate,
    se,
    df: null,
    statistic: z,
    p,
    lower: limit(-1),
    upper: limit(1),
  };
}

/** `effects` are the same coefficients as `inference` has them. */
export function coefficientGrid(
  coefficients: readonly Coefficient[],
  effects: readonly (Effect & { jackknifeSe?: number | null })[] | undefined,
  intervals: Intervals,
  clusters = Infinity,
): Block {
  const rows =
    effects ?? coefficients.map((each) => asEffect(each, intervals?.level));
  const jackknife =
    effects?.map(({ jackknifeSe }) => jackknifeSe ?? null) ?? [];
  const robust = coefficients.map(({ robustSe }) => robustSe);
  const isKnown = (se: number | null): boolean => se !== null;
  const useJackknife =
    jackknife.some(isKnown) &&
    (clusters < CLUSTERS_FOR_ROBUST || !robust.some(isKnown));
  const others = useJackknife ? jackknife : robust;
  const format = formatByErrors(rows);
  const brief = formatByErrors(rows, 3);
  return grid(
    [
      ...textColumns(""),
      ...numberColumns("Estimate", "Std. error", "df"),
      ...numberColumns(rows.some(({ df }) => df !== null) ? "t" : "z"),
      ...numberColumns("p", "Bootstrap p", intervalTitle(intervals)),
      ...numberColumns(useJackknife ? "Jackknife s.e." : "Robust s.e."),
    ],
    rows.map((row, i) => {
      const estimate = [row.name, format(row.estimate)];
      if (coefficients[i].held) {
        return [...estimate, "held", "", "", "", "", "", ""];
      }
      return [
        ...estimate,
        format(row.se),
        degreesText(row.df),
        decimals(row.statistic, 2),
        pValue(row.p),
        row.bootstrapP === undefined ? "" : pValue(row.bootstrapP),
        intervalText(row, brief),
        others.some(isKnown) ? format(others[i]) : "",
      ];
    }),
  );
}

/** The exponential of an intercept is no ratio, so it is left out. */
export function ratioGrid(
  effects: readonly Effect[],
  ratioName: string | null,
  intervals: Intervals,
): Block {
  return grid(
    [
      ...textColumns(""),
      ...numberColumns(capitalised(ratioName ?? ""), intervalTitle(intervals)),
    ],
    effects.flatMap(({ name, ratio }) =>
      ratio && name !== INTERCEPT
        ? [[name, significant(ratio.estimate, 3), intervalText(ratio)]]
        : [],
    ),
  );
}

/** For parameters that have no test against 0. A `label` is shown in place of the name. */
export function parameterGrid(
  parameters: readonly (Parameter & { label?: string; meaning?: string })[],
  intervals: Intervals,
): Block {
  const format = formatByErrors(parameters);
  const brief = formatByErrors(parameters, 3);
  return grid(
    [
      ...textColumns(""),
      ...numberColumns("Estimate", "Std. error", intervalTitle(intervals)),
      ...textColumns("Meaning"),
    ],
    parameters.map(
      ({ name, label = name, estimate, se, held, meaning = "" }) => [
        label,
        format(estimate),
        held ? "held" : format(se),
        held ? "" : intervalText(intervalOf(intervals, name), brief),
        meaning,
      ],
    ),
  );
}

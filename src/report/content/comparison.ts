// One table with the estimates of one model, or of several side by side.
import type { FitRecord } from "../../batch/result.js";
import { LEVEL } from "../../diagnostics/engine/verdict.js";
import type { Bounded, Effect } from "../../fit/inference/result.js";
import { commonFormat, pValue, significant } from "../../format.js";
import { type Grid, grid, numberColumns, textColumns } from "./blocks.js";
import {
  asEffect,
  intervalOf,
  intervalText,
  intervalTitle,
} from "./coefficients.js";
import { cautionAbout } from "./model.js";
import { responseParameters } from "./response.js";

/** A fit with its contrasts: the original, a repaired model or a remedy. */
export type Fitted = Pick<FitRecord, "fit" | "contrasts" | "inference">;

/** The fixed effects and the contrasts, with the best tests that the result has. */
export function effectsOf({ fit, contrasts, inference }: Fitted): Effect[] {
  return inference
    ? [...inference.coefficients, ...inference.contrasts]
    : [...fit.fixed, ...contrasts].map((each) => asEffect(each));
}

/** What one model has in one row, as text. What it lacks is "". */
interface Entry {
  readonly estimate: string;
  readonly se: string;
  readonly interval: string;
  readonly p: string;
  readonly isSignificant: boolean;
}

const EMPTY: Entry = {
  estimate: "",
  se: "",
  interval: "",
  p: "",
  isSignificant: false,
};

const bracketed = (text: string, remark: string): string =>
  remark ? `${text} (${remark})` : text;

/** The more models there are, the fewer columns each has. */
const LAYOUTS = {
  full: ({ estimate, se, interval, p }) => [
    bracketed(estimate, se),
    interval,
    p,
  ],
  intervals: ({ estimate, se, interval, p }) => [
    bracketed(estimate, se === "held" ? se : interval.replace(" to ", ", ")),
    p,
  ],
  errors: ({ estimate, se, p }) => [bracketed(estimate, se), p],
  stars: ({ estimate, se, isSignificant }) => [
    estimate && bracketed(estimate, se) + (isSignificant ? "*" : " "),
  ],
} satisfies Record<string, (entry: Entry) => string[]>;

/** The key to the stars of `comparisonGrid`, if it has any. */
export function starsFor(models: readonly Fitted[]): string {
  return models.length > 2 ? `* p is at most ${LEVEL}.` : "";
}

/** A `brief` table leaves out the SDs, and the coefficients for zeros and dispersion. */
export function comparisonGrid(
  titles: readonly string[],
  models: readonly Fitted[],
  brief = false,
): Grid {
  const pair = models[0].inference ? LAYOUTS.intervals : LAYOUTS.errors;
  const cellsOf = [LAYOUTS.full, pair][models.length - 1] ?? LAYOUTS.stars;
  const interval = intervalTitle(models[0].inference);
  const headings = titles.flatMap((estimate) =>
    cellsOf({ ...EMPTY, estimate, se: "s.e.", interval, p: "p" }),
  );
  const cautions = models.map(({ fit }) => ({
    ...EMPTY,
    estimate: cautionAbout(fit),
  }));
  const rows: Row[] = [
    ...effectRows(models),
    ...(brief ? [] : parameterRows(models, randomDeviations)),
    ...parameterRows(models, (model) => ofResponse(model, brief)),
  ];
  if (cautions.some(({ estimate }) => estimate)) {
    rows.push(["Caution", cautions]);
  }
  return grid(
    [...textColumns(""), ...numberColumns(...headings)],
    rows.map(([name, entries]) => [name, ...entries.flatMap(cellsOf)]),
  );
}

/** A row's label, and an entry for each model. */
type Row = [label: string, entries: Entry[]];

/** For each name that any list has, its item in every list. */
function byName<Item extends { name: string }>(
  lists: readonly (readonly Item[])[],
): [string, (Item | undefined)[]][] {
  return [...new Set(lists.flat().map(({ name }) => name))].map((name) => [
    name,
    lists.map((items) => items.find((each) => each.name === name)),
  ]);
}

function effectRows(models: readonly Fitted[]): Row[] {
  return byName(models.map(effectsOf)).map(([name, versions]) => {
    const errors = versions.map((each) => each?.se);
    const format = commonFormat(errors, 2);
    const entries = versions.map((effect, model): Entry => {
      if (!effect) return EMPTY;
      const estimate = format(effect.estimate);
      const { fixed } = models[model].fit;
      if (fixed.some((each) => each.name === name && each.held)) {
        return { ...EMPTY, estimate, se: "held" };
      }
      return {
        estimate,
        se: format(effect.se),
        interval: intervalText(effect, format),
        p: pValue(effect.p),
        isSignificant: (effect.p ?? 1) <= LEVEL,
      };
    });
    return [name, entries];
  });
}

/** A parameter that has no test, under the name that the table shows. */
interface Shown {
  readonly name: string;
  readonly estimate: number;
  readonly limits: Bounded | undefined;
}

function parameterRows(
  models: readonly Fitted[],
  parametersOf: (model: Fitted) => Shown[],
): Row[] {
  return byName(models.map(parametersOf)).map(([name, versions]) => [
    name,
    versions.map((each) => ({
      ...EMPTY,
      ...(each && {
        estimate: significant(each.estimate, 3),
        interval: intervalText(each.limits),
      }),
    })),
  ]);
}

function randomDeviations({ fit, inference }: Fitted): Shown[] {
  return fit.random.flatMap(({ group, terms, covariance }) =>
    terms.map((term, i) => ({
      name: `SD of ${term} by ${group}`,
      estimate: Math.sqrt(covariance[i][i]),
      limits: intervalOf(inference, `sd(${term} | ${group})`),
    })),
  );
}

function ofResponse({ fit, inference }: Fitted, brief: boolean): Shown[] {
  const own = responseParameters(fit, brief).map(
    ({ name, label, estimate }) => ({
      name: label,
      estimate,
      limits: intervalOf(inference, name),
    }),
  );
  if (brief) return own;
  const { variance } = fit.residual;
  const zeros = (fit.zero ?? []).map(({ name, estimate }, i) => ({
    name: `Logit of zeros: ${name}`,
    estimate,
    limits: inference?.zero[i],
  }));
  if (variance === undefined) return [...own, ...zeros];
  const sd = {
    name: "SD of residuals",
    estimate: Math.sqrt(variance),
    limits: intervalOf(inference, "sd(residual)"),
  };
  return [sd, ...own];
}

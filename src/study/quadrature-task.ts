// One fit of the quadrature study, as a worker runs it.
import { type PackedTable, Table } from "../data/table.js";
import { determinantTests } from "../diagnostics/tests/random/determinant.js";
import { isSkip } from "../diagnostics/engine/diagnostic.js";
import type { TestId } from "../diagnostics/engine/catalog.js";
import { attempt, FitError } from "../errors.js";
import { type Estimate, estimate, type Fitting } from "../fit/estimate.js";
import type { FitResult } from "../fit/result.js";
import { hermiteRule } from "../fit/integration/rules.js";
import { summarise } from "../fit/summary.js";
import { buildModel } from "../model/build.js";
import type { Model } from "../model/model.js";
import type { Specification } from "../model/options.js";
import type { Task } from "../parallel/task.js";

export interface Quadrature {
  /** Gauss-Hermite nodes per dimension. */
  points: number;
  adaptive: boolean;
}

/** Each determinant test's χ²; null where the fit does not define it. */
export type Determinants = Partial<Record<TestId, number | null>>;

export interface Trial {
  readonly fit: FitResult;
  readonly determinants: Determinants;
  readonly milliseconds: number;
}

interface Setup {
  readonly table: PackedTable;
  readonly specification: Specification;
}

/**
 * A quick fit is timed several times, since the first run is mostly
 * compilation.
 */
const TIMING = { repeats: 5, milliseconds: 300 };

/**
 * Fits the model with a rule, or with `auto`. Returns the fit or the reason it
 * failed.
 */
export const quadratureTask: Task<Setup, Quadrature | "auto", Trial | string> =
  {
    name: "quadrature",
    prepare({ table, specification }) {
      const model = buildModel(Table.unpack(table), specification);
      const { distribution, dimension } = model.random;
      let start: Fitting["start"];
      return (rule) => {
        const trial = attempt(() => {
          if (rule === "auto") return tryRule(model, {});
          // With a non-normal distribution the likelihood has many maxima, so
          // every rule starts from the same one.
          if (distribution.kind !== "normal") {
            start ??= { theta: estimate(model).theta };
          }
          return tryRule(model, {
            start,
            rule: hermiteRule(rule.points, dimension, rule.adaptive),
          });
        });
        return trial instanceof FitError ? trial.message : trial;
      };
    },
  };

function tryRule(model: Model, fitting: Fitting): Trial {
  const began = performance.now();
  let milliseconds = Infinity;
  for (let repeat = 1; ; repeat++) {
    const before = performance.now();
    const found = estimate(model, model.response.values, fitting);
    const after = performance.now();
    milliseconds = Math.min(milliseconds, after - before);
    if (repeat < TIMING.repeats && after - began < TIMING.milliseconds) {
      continue;
    }
    const determinants = determinantsOf(found);
    return { fit: summarise(found), determinants, milliseconds };
  }
}

function determinantsOf(found: Estimate): Determinants {
  return Object.fromEntries(
    determinantTests.map((diagnostic) => {
      const test = diagnostic.prepare(found.model, {});
      if (isSkip(test) || !found.converged) return [diagnostic.id, null];
      const [statistic] = test.measure({ ml: found, userFit: found });
      return [diagnostic.id, Number.isFinite(statistic) ? statistic : null];
    }),
  );
}

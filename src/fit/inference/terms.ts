// Type III tests of the terms of a formula (Goodnight, 1980). The hypotheses are
// stated for the design that has an indicator for every cell of every term, so
// they do not depend on how the factors are coded.
import type { Table } from "../../data/table.js";
import { hasIntercept } from "../../formula/design.js";
import { Evaluator } from "../../formula/evaluate.js";
import { evaluateFactor, subjectOf } from "../../formula/factors.js";
import type { CodedTerm } from "../../formula/matrix.js";
import type { Variable } from "../../formula/variables.js";
import type { Predictor } from "../../model/predictor.js";
import { orthogonalise, regress } from "../../model/scaling.js";
import { eigen } from "../../numeric/eigen.js";
import {
  apply,
  cholesky,
  solveLower,
  type Matrix,
  multiply,
  sandwich,
} from "../../numeric/matrix.js";
import { ascendingOrder } from "../../numeric/sorted.js";
import { chiSquareUpper, fUpper } from "../../numeric/tails.js";
import {
  addProductsByCode,
  constantColumn,
  dot,
  mean,
  multiplyRows,
  range,
  norm,
  zeros,
} from "../../numeric/vector.js";
import type { Estimate } from "../estimate.js";
import { finiteOrNull } from "./effects.js";
import type { TermTest } from "./result.js";
import { covarianceOf, degreesOfFreedom, standardError } from "./sampling.js";

/** The fixed effects must all be free. */
export function testTerms(fit: Estimate): TermTest[] {
  const { predictors, fixed, table } = fit.model;
  return predictors.flatMap((predictor, index) => {
    const columns = fixed.columns.filter(
      (_, i) => fixed.predictorOf[i] === index,
    );
    const first = fixed.predictorOf.indexOf(index);
    const inTheta = (row: readonly number[]): number[] =>
      fit.theta.map((_, i) => row[i - first] ?? 0);
    const prefix = predictor.name === undefined ? "" : `${predictor.name}.`;
    return hypotheses(predictor, columns, table).map((rows, k) =>
      testHypothesis(
        fit,
        prefix + predictor.design.terms[k].label,
        rows.map(inTheta),
      ),
    );
  });
}

/** Wald's test of L θ = 0, where the rows of L are independent. */
function testHypothesis(fit: Estimate, name: string, rows: Matrix): TermTest {
  const df = rows.length;
  const untested = { name, statistic: null, df, denominatorDf: null, p: null };
  if (df === 0 || rows.some((row) => standardError(fit, row) === null)) {
    return untested;
  }
  const covariance = covarianceOf(fit);
  // The rows of a raw polynomial are nearly parallel. Any basis gives the same χ².
  const basis = orthogonalise(
    rows.map((row) => Float64Array.from(row)),
    1,
    0,
  ).columns.map((row) => Array.from(row));
  const root = cholesky(sandwich(basis, covariance));
  if (!root) return untested;
  const chiSquare = norm(solveLower(root, apply(basis, fit.theta))) ** 2;
  const { vectors } = eigen(sandwich(rows, covariance));
  const uncorrelated = multiply(vectors, rows);
  const denominatorDf = finiteOrNull(
    combineDegrees(uncorrelated.map((row) => degreesOfFreedom(fit, row))),
  );
  if (denominatorDf === null) {
    return {
      ...untested,
      statistic: chiSquare,
      p: chiSquareUpper(chiSquare, df),
    };
  }
  const statistic = chiSquare / df;
  const p = fUpper(statistic, df, denominatorDf);
  return { name, statistic, df, denominatorDf, p };
}

/**
 * The denominator's degrees of freedom that give F the mean of an average of
 * squared t statistics with these (Fai and Cornelius, 1996).
 */
function combineDegrees(degrees: readonly number[]): number {
  const least = Math.min(...degrees);
  // Then the mean is infinite, and F takes the heaviest of the tails.
  if (least <= 2) return Math.max(...degrees) > 2 ? 2 : least;
  return 2 + 1 / mean(degrees.map((df) => 1 / (df - 2)));
}

/** Sums over many rows are less accurate than the columns that they come from. */
const ALIASED = 1e-9;

/**
 * For each term, the rows of its hypothesis, as weights on the coefficients of the
 * orthogonal `columns`. Each row starts as a treatment contrast, and is made
 * orthogonal to those of the terms that contain this one. The denominator's degrees
 * of freedom depend a little on the choice of rows, which is that of lmerTest.
 */
function hypotheses(
  { design }: Predictor,
  columns: readonly Float64Array[],
  table: Table,
): Matrix[] {
  const { terms } = design;
  if (terms.length === 0 || columns.length === 0) return terms.map(() => []);
  const intercept = hasIntercept(design);
  const owned = [
    ...(intercept ? [[]] : []),
    ...terms.map((each) => each.variables),
  ].map((variables) => indicatorCoefficients(variables, columns, table));
  const indicators = owned.flat();
  const termOf = owned.flatMap((own, k) =>
    own.map(() => k - Number(intercept)),
  );
  const found = orthogonalise(indicators, 1, ALIASED);
  const { kept, transform } = found;
  if (kept.length !== columns.length) return terms.map(() => []);

  const directions = found.columns.map((column) =>
    Array.from(column, (value) => value / columns.length),
  );
  // A lone term's rows are sequential: each ignores the columns after it.
  const treatment =
    terms.length === 1
      ? directions.map((row, i) => row.map((value) => transform[i][i] * value))
      : multiply(transform, directions);
  const estimable = treatment.map((row) =>
    Float64Array.from(indicators, (column) => dot(row, column)),
  );
  return terms.map((term, k) => {
    const own = range(kept.length).filter((i) => termOf[kept[i]] === k);
    const higher = estimable.filter((_, i) => {
      const other = termOf[kept[i]];
      return other >= 0 && contains(terms[other], term);
    });
    if (higher.length === 0) return own.map((i) => treatment[i]);
    const basis = orthogonalise(higher, 1).columns;
    const weights = own.map((i) => {
      const { residuals } = regress(estimable[i], basis);
      return kept.map((column) => residuals[column]);
    });
    return multiply(weights, treatment);
  });
}

/** Whether a term is another with more factors, as `a:b:x` is `a:x`. */
function contains(larger: CodedTerm, { variables }: CodedTerm): boolean {
  const added = larger.variables.filter((each) => !variables.includes(each));
  return (
    added.length > 0 &&
    added.length + variables.length === larger.variables.length &&
    added.every(({ kind }) => kind === "factor")
  );
}

/**
 * For each cell of a term, the least-squares coefficients of its indicator, times
 * the term's covariates, on the orthogonal `columns`. Cells with fewer first levels
 * come earlier, so that treatment contrasts are those that are not aliased.
 */
function indicatorCoefficients(
  variables: readonly Variable[],
  columns: readonly Float64Array[],
  table: Table,
): Float64Array[] {
  const rows = table.rowCount;
  const cells = new Int32Array(rows);
  let firstLevels = [0];
  let covariates = [constantColumn(1, rows)];
  for (const variable of variables) {
    if (variable.kind === "number") {
      covariates = (variable.basis?.values ?? [variable.values]).flatMap(
        (values) => covariates.map((each) => multiplyRows(each, values)),
      );
      continue;
    }
    const { codes } = variable.factor;
    const ranks = levelRanks(variable, table);
    const stride = firstLevels.length;
    for (let row = 0; row < rows; row++) {
      cells[row] += stride * ranks[codes[row]];
    }
    firstLevels = ranks.flatMap((_, rank) =>
      firstLevels.map((count) => count + Number(rank === 0)),
    );
  }
  // The columns of one predictor all have the same norm.
  const squares = dot(columns[0], columns[0]);
  const totals = covariates.map((values) =>
    columns.map((column) =>
      addProductsByCode(
        new Float64Array(firstLevels.length),
        cells,
        values,
        column,
      ),
    ),
  );
  return ascendingOrder(firstLevels).flatMap((cell) =>
    totals.map((byColumn) =>
      Float64Array.from(byColumn, (byCell) => byCell[cell] / squares),
    ),
  );
}

/** Each level's place in the order that it has without relevel() or `levels =`. */
function levelRanks(
  { expression, factor }: Variable & { kind: "factor" },
  table: Table,
): number[] {
  const subject = subjectOf(expression);
  if (subject === expression) return range(factor.levels.length);
  const { codes } = evaluateFactor(subject, new Evaluator(table), "values");
  const places = zeros(factor.levels.length);
  factor.codes.forEach((level, row) => (places[level] = codes[row]));
  return ascendingOrder(ascendingOrder(places));
}

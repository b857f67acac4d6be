import { InputError } from "../errors.js";
import { flatMap } from "../flat-map.js";
import {
  cholesky,
  identity,
  type Matrix,
  tabulate,
} from "../numeric/matrix.js";
import { range, zeros } from "../numeric/vector.js";
import type { Block } from "./blocks.js";

export type Entry = readonly [row: number, column: number];

/** A variance or covariance that the formula allows. */
export interface Element {
  readonly name: string;
  readonly entry: Entry;
}

/** How the optimiser's parameters give Λ, where Σ = Λ Λ'. */
export interface Parameterisation {
  /** The elements that are not held. There is one for each parameter. */
  readonly free: readonly Element[];
  /** Whether the parameters are the entries of Λ themselves. */
  readonly direct: boolean;
  factor(parameters: readonly number[]): Matrix;
  /** The parameters of independent effects with these SDs. */
  start(sds: readonly number[]): number[];
}

/** Lists the lower triangle of each block, row by row. */
export function listElements(blocks: readonly Block[]): Element[] {
  let first = 0;
  return flatMap(blocks, ({ group, names }) => {
    const before = first;
    first += names.length;
    return flatMap(names, (name, i) =>
      range(i + 1).map((j) => ({
        name:
          i === j
            ? `var(${name} | ${group})`
            : `cov(${names[j]}, ${name} | ${group})`,
        entry: [before + i, before + j] as const,
      })),
    );
  });
}

function startFrom(free: readonly Element[], sds: readonly number[]): number[] {
  return free.map(({ entry: [row, column] }) =>
    row === column ? sds[row] : 0,
  );
}

/**
 * The parameters are the entries of Λ, with no bound on their signs. A variance
 * of 0 is then an ordinary stationary point, where the curvature distinguishes
 * a maximum from a saddle point.
 */
export function choleskyParameterisation(
  elements: readonly Element[],
  dimension: number,
): Parameterisation {
  return {
    free: elements,
    direct: true,
    start: (sds) => startFrom(elements, sds),
    factor(parameters) {
      const factor = tabulate(dimension, dimension, () => 0);
      elements.forEach(({ entry: [row, column] }, i) => {
        factor[row][column] = parameters[i];
      });
      return factor;
    },
  };
}

/**
 * The parameters are SDs and correlations, so that any element can be held.
 * `units` converts internal effects to the user's units. A matrix that is not
 * positive definite gives NaN, which makes the optimiser shorten its step.
 */
export function heldParameterisation(
  elements: readonly Element[],
  held: ReadonlyMap<string, number>,
  units: readonly number[],
): Parameterisation {
  const free = elements.filter(({ name }) => !held.has(name));
  const heldValue = ({ name, entry: [i, j] }: Element): number | undefined => {
    const value = held.get(name);
    if (value === undefined) return undefined;
    if (i === j && value < 0) {
      throw new InputError(
        `"${name}" cannot be held at ${value}: a variance is 0 or more.`,
      );
    }
    return value / (units[i] * units[j]);
  };
  const constants = elements.map(heldValue);
  const largest = Math.max(
    ...elements.map(({ entry: [i, j] }, k) =>
      i === j ? 0 : Math.abs(constants[k] ?? 0),
    ),
  );
  const parameterisation: Parameterisation = {
    free,
    direct: false,
    // The starting SDs must be large enough to allow the held covariances.
    start: (sds) =>
      startFrom(
        free,
        sds.map((sd) => Math.max(sd, 3 * Math.sqrt(largest))),
      ),
    factor: (parameters) =>
      factorOf(
        elements,
        constants,
        units.length,
        (element) => parameters[free.indexOf(element)],
      ),
  };
  const [[first]] = parameterisation.factor(
    parameterisation.start(units.map(() => 1)),
  );
  if (!Number.isNaN(first)) return parameterisation;
  throw new InputError(
    "The covariances that are held are too large for the variances that are held.",
  );
}

/**
 * Builds Λ from the held elements and one parameter for each other element: an
 * SD for a variance, or arcsin ρ for a covariance.
 */
function factorOf(
  elements: readonly Element[],
  held: readonly (number | undefined)[],
  dimension: number,
  parameterOf: (element: Element) => number,
): Matrix {
  const sds = zeros(dimension);
  elements.forEach((element, k) => {
    const [i, j] = element.entry;
    const variance = held[k];
    if (i !== j) return;
    sds[i] =
      variance === undefined ? parameterOf(element) : Math.sqrt(variance);
  });
  const correlation = identity(dimension);
  elements.forEach((element, k) => {
    const [i, j] = element.entry;
    const covariance = held[k];
    if (i === j || covariance === 0) return;
    correlation[i][j] =
      covariance === undefined
        ? Math.sin(parameterOf(element))
        : covariance / (sds[i] * sds[j]);
  });
  const root = cholesky(correlation);
  return tabulate(
    dimension,
    dimension,
    (i, j) => sds[i] * (root?.[i][j] ?? NaN),
  );
}

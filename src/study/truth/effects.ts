import type { Table } from "../../data/table.js";
import { cholesky, type Matrix, identity } from "../../numeric/matrix.js";
import type { Random } from "../../numeric/random.js";
import { combine, pick } from "../../numeric/vector.js";
import { at, refuseAt } from "../scenario/place.js";
import type { Effect } from "../scenario/schema.js";
import { type Distribution, standardDistribution } from "./distributions.js";

/** As an effect's `by`, unless a column has this name. */
const EVERY_ROW = "row";

/** An independent variable of mean 0 and variance 1. */
export interface Source {
  readonly name: string;
  readonly distribution: Distribution;
  readonly by: string;
  /** The autocorrelation, if the variable takes a new value in each row. */
  readonly ar1: number | undefined;
}

/** The true random effects: `loadings` times their sources. */
export interface Effects {
  readonly sources: readonly Source[];
  readonly loadings: Matrix;
}

export function readEffects(given: Readonly<Record<string, Effect>>): Effects {
  const effects = Object.entries(given);
  if (effects.length === 0) {
    refuseAt("truth.effects", "one effect is needed; its sd may be 0.");
  }
  const root =
    cholesky(correlationMatrix(effects)) ??
    refuseAt("truth.effects", "no effects can have these correlations.");
  return {
    sources: effects.map(([name, effect]) => ({
      name,
      distribution: standardDistribution(effect),
      by: effect.by,
      ar1: effect.law === "normal" ? effect.ar1 : undefined,
    })),
    loadings: root.map((row, i) => row.map((x) => x * effects[i][1].sd)),
  };
}

function correlationMatrix(effects: readonly [string, Effect][]): Matrix {
  const matrix = identity(effects.length);
  effects.forEach(([name, effect], i) => {
    if (effect.law !== "normal") return;
    for (const [other, value] of Object.entries(effect.correlation ?? {})) {
      const place = `truth.effects.${name}.correlation.${other}`;
      const j = effects.slice(0, i).findIndex(([each]) => each === other);
      if (j < 0) refuseAt(place, "no earlier effect has this name.");
      const plain = [effect, effects[j][1]].every(
        (one) =>
          one.law === "normal" && one.ar1 === undefined && one.by === effect.by,
      );
      if (!plain) {
        refuseAt(place, "both must be normal, by one column, without ar1.");
      }
      matrix[i][j] = matrix[j][i] = value;
    }
  });
  return matrix;
}

/** Each effect's value in each row. */
export function drawEffects(
  { sources, loadings }: Effects,
  table: Table,
  random: Random,
): Float64Array[] {
  const draws = sources.map(({ name, distribution, by, ar1 }) => {
    if (by === EVERY_ROW && !table.names.includes(by) && ar1 === undefined) {
      return new Float64Array(table.rowCount).map(() =>
        distribution.draw(random),
      );
    }
    const { codes, levels } = at(`truth.effects.${name}.by`, () =>
      table.factor(by),
    );
    const state = new Float64Array(levels.length).map(() =>
      distribution.draw(random),
    );
    if (ar1 === undefined) return pick(state, codes);
    const innovationSd = Math.sqrt(1 - ar1 * ar1);
    return Float64Array.from(
      codes,
      (code) =>
        (state[code] = ar1 * state[code] + innovationSd * random.normal()),
    );
  });
  const zeroColumn = new Float64Array(table.rowCount);
  return loadings.map((row) => combine(zeroColumn, draws, row));
}

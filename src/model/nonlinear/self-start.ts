import type { Table } from "../../data/table.js";
import { matchArguments } from "../../formula/arguments.js";
import { evaluateNumbers } from "../../formula/evaluate.js";
import { parseExpression } from "../../formula/parse.js";
import { deparse, errorAt, type Expression } from "../../formula/syntax.js";
import { range } from "../../numeric/vector.js";
import { type Curve, CURVES, type Input } from "./curves.js";

/** The search for a start looks at no more rows than this. */
const MAX_ROWS = 500;

export interface SelfStart {
  /** The curve, written out in the user's names. */
  readonly mean: Expression;
  readonly parameters: readonly string[];
  start(table: Table, response: Float64Array): number[];
}

/** Recognises a formula whose whole right side is a self-starting curve. */
export function selfStart(call: Expression): SelfStart | undefined {
  const curve = call.kind === "call" ? CURVES.get(call.name) : undefined;
  if (!curve || call.kind !== "call") return undefined;
  const slots = [...curve.inputs, ...curve.parameters];
  const args = matchArguments(call, slots, slots.length) as Expression[];
  const parameters = args
    .slice(curve.inputs.length)
    .flatMap((arg) => (arg.kind === "name" ? [arg.name] : []));
  if (new Set(parameters).size !== curve.parameters.length) {
    throw errorAt(
      call,
      `Write ${call.name}(${slots.join(", ")}), with a different name for each parameter.`,
    );
  }
  const written = curve.mean.replace(/\w+/g, (word) =>
    slots.includes(word) ? `(${deparse(args[slots.indexOf(word)])})` : word,
  );
  return {
    mean: parseExpression(written),
    parameters,
    start(table, response) {
      const inputs = curve.inputs.map((_, i) =>
        evaluateNumbers(args[i], table),
      );
      const start = searchGrid(curve, inputs, response);
      if (start) return start;
      throw errorAt(
        call,
        `${call.name}() found no starting values in these data. Give them with --start.`,
      );
    },
  };
}

/** The candidate whose least-squares fit explains most, ignoring the clusters. */
function searchGrid(
  curve: Curve,
  inputs: Float64Array[],
  response: Float64Array,
): number[] | undefined {
  const x = inputs[inputs.length - 1];
  const ordered = range(x.length).sort(
    (a, b) => x[a] - x[b] || response[a] - response[b],
  );
  const stride = Math.ceil(ordered.length / MAX_ROWS);
  const rows = ordered.filter((_, i) => i % stride === 0);
  const y = rows.map((row) => response[row]);
  const doses = rows.map((row) => (inputs.length > 1 ? inputs[0][row] : 1));
  const input = inputOf(
    rows.map((row) => x[row]),
    x[ordered[x.length - 1]],
  );
  let best: { explained: number; start?: number[] } = { explained: 0 };
  for (const candidate of curve.candidates(input)) {
    const [first, second] = curve.columns(candidate, input);
    // These are the sums of the normal equations for the columns u and v.
    let [uu, uv, vv, uy, vy] = [0, 0, 0, 0, 0];
    for (let row = 0; row < y.length; row++) {
      const u = doses[row] * first(row);
      const v = second ? doses[row] * second(row) : 0;
      uu += u * u;
      uv += u * v;
      vv += v * v;
      uy += u * y[row];
      vy += v * y[row];
    }
    const determinant = uu * vv - uv * uv;
    if (second && !(determinant > 1e-10 * uu * vv)) continue;
    const b = second ? (uu * vy - uv * uy) / determinant : 0;
    const a = (uy - b * uv) / uu;
    const explained = a * uy + b * vy;
    if (!(explained > best.explained)) continue;
    const start = curve.start(candidate, [a, b], input);
    if (start.every(Number.isFinite)) best = { explained, start };
  }
  return best.start;
}

function inputOf(values: readonly number[], last: number): Input {
  const [first] = values;
  const decays = new Map<number, number[]>();
  function decay(rate: number): number[] {
    const found =
      decays.get(rate) ?? values.map((x) => Math.exp(-rate * (x - first)));
    decays.set(rate, found);
    return found;
  }
  return { values, first, last, span: last - first, decay };
}

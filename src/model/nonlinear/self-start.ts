import type { Table } from "../../data/table.js";
import { evaluateNumbers } from "../../formula/evaluate.js";
import { parseExpression } from "../../formula/parse.js";
import { deparse, errorAt, type Expression } from "../../formula/syntax.js";
import { range } from "../../numeric/vector.js";

interface Times {
  readonly values: readonly number[];
  /** exp(-rate × time), which many candidates share. */
  decay(rate: number): readonly number[];
}

/** A curve that is a multiple of a shape with two parameters, or one. */
interface Curve {
  /** The arguments: first data, with time last among them; then parameters. */
  readonly inputs: readonly string[];
  readonly parameters: readonly string[];
  readonly mean: string;
  /** Values of the shape's parameters to try, given the span of time. */
  candidates(earliest: number, latest: number): number[][];
  shape(candidate: number[], times: Times): (row: number) => number;
  /** The parameters, from the best candidate and its multiple. */
  start(candidate: number[], multiple: number): number[];
}

/** Rates whose time scale runs from 10 spans down to a few thousandths of one. */
function rates(span: number): number[] {
  return range(14).map((k) => (0.1 * 1.8 ** k) / span);
}

const CURVES = new Map<string, Curve>([
  [
    "SSlogis",
    {
      inputs: ["time"],
      parameters: ["Asym", "xmid", "scal"],
      mean: "Asym * plogis((time - xmid) / scal)",
      candidates: (earliest, latest) =>
        range(9).flatMap((k) =>
          [-16, -8, -4, -2, 2, 4, 8, 16, 32].map((parts) => [
            earliest + (k * (latest - earliest)) / 8,
            (latest - earliest) / parts,
          ]),
        ),
      shape:
        ([middle, scale], { values }) =>
        (row) =>
          1 / (1 + Math.exp((middle - values[row]) / scale)),
      start: (candidate, multiple) => [multiple, ...candidate],
    },
  ],
  [
    "SSbolus",
    {
      inputs: ["dose", "time"],
      parameters: ["lKe", "lCl"],
      mean: "dose * exp(lKe - lCl - exp(lKe) * time)",
      candidates: (_, latest) => rates(latest).map((rate) => [rate]),
      shape([out], { decay }) {
        const left = decay(out);
        return (row) => out * left[row];
      },
      start: ([out], multiple) => [Math.log(out), -Math.log(multiple)],
    },
  ],
  [
    "SSfol",
    {
      inputs: ["dose", "time"],
      parameters: ["lKe", "lKa", "lCl"],
      mean: "dose * (exp(lKe + lKa - lCl) / (exp(lKa) - exp(lKe))) * (exp(exp(lKe) * (-time)) - exp(exp(lKa) * (-time)))",
      // The curve is symmetric in the two rates; absorption is taken as faster.
      candidates: (_, latest) =>
        rates(latest).flatMap((into, k, all) =>
          all.slice(0, k).map((out) => [out, into]),
        ),
      shape([out, into], { decay }) {
        const [slow, fast] = [decay(out), decay(into)];
        const factor = (out * into) / (into - out);
        return (row) => factor * (slow[row] - fast[row]);
      },
      start: ([out, into], multiple) => [
        Math.log(out),
        Math.log(into),
        -Math.log(multiple),
      ],
    },
  ],
]);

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
  const parameters = call.args
    .slice(curve.inputs.length)
    .flatMap((arg) => (arg.kind === "name" ? [arg.name] : []));
  if (
    call.args.length !== slots.length ||
    new Set(parameters).size !== curve.parameters.length
  ) {
    throw errorAt(
      call,
      `Write ${call.name}(${slots.join(", ")}), with a name of its own for each parameter.`,
    );
  }
  const written = curve.mean.replace(/\w+/g, (word) =>
    slots.includes(word)
      ? `(${deparse(call.args[slots.indexOf(word)])})`
      : word,
  );
  return {
    mean: parseExpression(written),
    parameters,
    start(table, response) {
      const inputs = curve.inputs.map((_, i) =>
        evaluateNumbers(call.args[i], table),
      );
      const start = searchGrid(curve, inputs, response);
      if (start?.every(Number.isFinite)) return start;
      throw errorAt(
        call,
        `${call.name}() found no starting values in these data. Give them with --start.`,
      );
    },
  };
}

/** Least squares over the candidates, each with its best multiple. */
function searchGrid(
  curve: Curve,
  inputs: Float64Array[],
  response: Float64Array,
): number[] | undefined {
  const times = inputs[inputs.length - 1];
  const ordered = range(times.length).sort(
    (a, b) => times[a] - times[b] || response[a] - response[b],
  );
  const stride = Math.ceil(ordered.length / MAX_ROWS);
  const rows = ordered.filter((_, i) => i % stride === 0);
  const y = rows.map((row) => response[row]);
  const doses = rows.map((row) => (inputs.length > 1 ? inputs[0][row] : 1));
  const sampled = timesOf(rows.map((row) => times[row]));
  let best: { explained: number; start?: number[] } = { explained: 0 };
  for (const candidate of curve.candidates(
    times[ordered[0]],
    times[ordered[ordered.length - 1]],
  )) {
    const shape = curve.shape(candidate, sampled);
    let [products, squares] = [0, 0];
    for (let row = 0; row < y.length; row++) {
      const value = doses[row] * shape(row);
      products += value * y[row];
      squares += value * value;
    }
    const multiple = products / squares;
    const explained = multiple * products;
    if (explained > best.explained) {
      best = { explained, start: curve.start(candidate, multiple) };
    }
  }
  return best.start;
}

function timesOf(values: readonly number[]): Times {
  const decays = new Map<number, number[]>();
  function decay(rate: number): number[] {
    const found = decays.get(rate) ?? values.map((t) => Math.exp(-rate * t));
    decays.set(rate, found);
    return found;
  }
  return { values, decay };
}

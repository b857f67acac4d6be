// The self-starting curves. Each is linear in one or two of its parameters once
// the others are given, so a search for starting values need only try the others.
import { flatMap } from "../../flat-map.js";
import { range } from "../../numeric/vector.js";

/** The input of a curve, in ascending order. */
export interface Input {
  readonly values: readonly number[];
  readonly first: number;
  readonly last: number;
  readonly span: number;
  /** exp(−rate × (input − first)) in each row, which many candidates share. */
  decay(rate: number): readonly number[];
}

type Column = (row: number) => number;

export interface Curve {
  /** The arguments that are data: a dose if there is one, and then the input. */
  readonly inputs: readonly string[];
  readonly parameters: readonly string[];
  readonly mean: string;
  /** The values to try for the parameters in which the curve is not linear. */
  candidates(input: Input): number[][];
  /** The one or two columns of which the curve is a linear combination. */
  columns(candidate: number[], input: Input): [Column, Column?];
  /** The parameters, from a candidate and its least-squares coefficients. */
  start(candidate: number[], coefficients: number[], input: Input): number[];
}

const { exp, log } = Math;
const constant: Column = () => 1;

function decaying(rate: number, input: Input): Column {
  const values = input.decay(rate);
  return (row) => values[row];
}

function logistic([middle, scale]: number[], { values }: Input): Column {
  return (row) => 1 / (1 + exp((middle - values[row]) / scale));
}

function pairs(left: number[], right: number[]): number[][] {
  return flatMap(left, (a) => right.map((b) => [a, b]));
}

/** Rates whose time scale runs from 10 spans down to 0.005 of a span. */
function rates(span: number): number[] {
  return range(14).map((k) => (0.1 * 1.8 ** k) / span);
}

/** Each pair of rates, with the slower first. */
function ratePairs(span: number): number[][] {
  const all = rates(span);
  return flatMap(all, (fast, k) => pairs(all.slice(0, k), [fast]));
}

/** Midpoints across the input, each with scales that are the span over `parts`. */
function midpointsAndScales(
  { first, span }: Input,
  parts: number[],
): number[][] {
  const midpoints = range(9).map((k) => first + (k * span) / 8);
  return pairs(
    midpoints,
    parts.map((part) => span / part),
  );
}

/** The two asymptotic regressions are both a + b exp(−rate × (input − first)). */
const ASYMPTOTIC: Pick<Curve, "inputs" | "candidates" | "columns"> = {
  inputs: ["input"],
  candidates: ({ span }) => rates(span).map((rate) => [rate]),
  columns: ([rate], input) => [constant, decaying(rate, input)],
};

export const CURVES = new Map<string, Curve>(
  Object.entries({
    SSasymp: {
      ...ASYMPTOTIC,
      parameters: ["Asym", "R0", "lrc"],
      mean: "Asym + (R0 - Asym) * exp(exp(lrc) * (-input))",
      start: ([rate], [a, b], { first }) => [
        a,
        a + b * exp(rate * first),
        log(rate),
      ],
    },
    SSasympOff: {
      ...ASYMPTOTIC,
      parameters: ["Asym", "lrc", "c0"],
      mean: "-Asym * expm1(exp(lrc) * (c0 - input))",
      start: ([rate], [a, b], { first }) => [
        a,
        log(rate),
        first + log(-b / a) / rate,
      ],
    },
    SSasympOrig: {
      inputs: ["input"],
      parameters: ["Asym", "lrc"],
      mean: "-Asym * expm1(exp(lrc) * (-input))",
      candidates: ({ last }) => rates(last).map((rate) => [rate]),
      columns: ([rate], { values }) => [
        (row) => -Math.expm1(-rate * values[row]),
      ],
      start: ([rate], [asymptote]) => [asymptote, log(rate)],
    },
    SSbiexp: {
      inputs: ["input"],
      parameters: ["A1", "lrc1", "A2", "lrc2"],
      mean: "A1 * exp(exp(lrc1) * (-input)) + A2 * exp(exp(lrc2) * (-input))",
      // The curve is symmetric in its two terms. As in R, the first is the faster.
      candidates: ({ span }) => ratePairs(span),
      columns: ([slow, fast], input) => [
        decaying(fast, input),
        decaying(slow, input),
      ],
      start: ([slow, fast], [a, b], { first }) => [
        a * exp(fast * first),
        log(fast),
        b * exp(slow * first),
        log(slow),
      ],
    },
    SSbolus: {
      inputs: ["Dose", "input"],
      parameters: ["lKe", "lCl"],
      mean: "Dose * exp(lKe - lCl - exp(lKe) * input)",
      candidates: ({ last }) => rates(last).map((rate) => [rate]),
      columns: ([rate], input) => [decaying(rate, input)],
      start: ([rate], [a], { first }) => [
        log(rate),
        log(rate / a) - rate * first,
      ],
    },
    SSfol: {
      inputs: ["Dose", "input"],
      parameters: ["lKe", "lKa", "lCl"],
      mean: "Dose * (exp(lKe + lKa - lCl) / (exp(lKa) - exp(lKe))) * (exp(exp(lKe) * (-input)) - exp(exp(lKa) * (-input)))",
      // The curve is symmetric in the two rates. Absorption is taken as the faster.
      candidates: ({ last }) => ratePairs(last),
      columns([ke, ka], input) {
        const [slow, fast] = [input.decay(ke), input.decay(ka)];
        const [a, b] = [exp(-ke * input.first), exp(-ka * input.first)];
        return [(row) => a * slow[row] - b * fast[row]];
      },
      start: ([ke, ka], [a]) => [
        log(ke),
        log(ka),
        log((ke * ka) / (ka - ke) / a),
      ],
    },
    SSfpl: {
      inputs: ["input"],
      parameters: ["A", "B", "xmid", "scal"],
      mean: "A + (B - A) * plogis((input - xmid) / scal)",
      // As in R, the scale is positive, so A is the asymptote on the left.
      candidates: (input) => midpointsAndScales(input, [2, 4, 8, 16, 32]),
      columns: (candidate, input) => [constant, logistic(candidate, input)],
      start: (candidate, [a, b]) => [a, a + b, ...candidate],
    },
    SSgompertz: {
      inputs: ["x"],
      parameters: ["Asym", "b2", "b3"],
      mean: "Asym * exp(-b2 * b3^x)",
      // With b3 = exp(−rate), the exponent is −depth × exp(−rate × (x − first)).
      // The curve falls if either the depth or the rate is negative.
      candidates({ span }) {
        const speeds = rates(span).slice(2, 11);
        const powers = (from: number, count: number): number[] =>
          range(count).map((k) => from * 2 ** k);
        return [
          ...pairs([...powers(1 / 8, 13), ...powers(-1 / 8, 7)], speeds),
          ...pairs(
            powers(1 / 1024, 13),
            speeds.map((rate) => -rate),
          ),
        ];
      },
      columns([depth, rate], input) {
        const decay = input.decay(rate);
        return [(row) => exp(-depth * decay[row])];
      },
      start: ([depth, rate], [asymptote], { first }) => [
        asymptote,
        depth * exp(rate * first),
        exp(-rate),
      ],
    },
    SSlogis: {
      inputs: ["input"],
      parameters: ["Asym", "xmid", "scal"],
      mean: "Asym * plogis((input - xmid) / scal)",
      candidates: (input) =>
        midpointsAndScales(input, [-16, -8, -4, -2, 2, 4, 8, 16, 32]),
      columns: (candidate, input) => [logistic(candidate, input)],
      start: (candidate, [asymptote]) => [asymptote, ...candidate],
    },
    SSmicmen: {
      inputs: ["input"],
      parameters: ["Vm", "K"],
      mean: "Vm * input / (K + input)",
      // Concentrations often span several powers of ten.
      candidates: ({ last }) => range(24).map((k) => [(16 * last) / 2 ** k]),
      columns: ([half], { values }) => [
        (row) => values[row] / (half + values[row]),
      ],
      start: ([half], [maximum]) => [maximum, half],
    },
  } satisfies Record<string, Curve>),
);

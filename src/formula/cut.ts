// R's cut(): numbers divided into intervals.
import type { Factor } from "../data/factor.js";
import { InputError } from "../errors.js";
import { maximum, minimum, range } from "../numeric/vector.js";
import {
  matchArguments,
  readLabels,
  readNumbers,
  readTruth,
  readWholeNumber,
} from "./arguments.js";
import { MAX_LEVELS, relabel } from "./levels.js";
import type { Scope } from "./scope.js";
import {
  type Call,
  errorAt,
  type Expression,
  titleOf,
  truthOf,
} from "./syntax.js";

export function cutArguments(call: Call): ReturnType<typeof matchArguments> {
  const options = ["include.lowest", "right", "dig.lab", "ordered_result"];
  return matchArguments(call, ["x", "breaks", "labels", ...options], 2);
}

/** With `labels = FALSE`, cut() gives the intervals' numbers, not a factor. */
export function cutGivesNumbers(call: Call): boolean {
  const labels = cutArguments(call)[2];
  return labels !== undefined && truthOf(labels) === false;
}

/** Each row's interval. Intervals without rows are among the levels. */
export function cutFactor(call: Call, scope: Scope): Factor {
  const [x, given = call, labels, lowest, side, digits] = cutArguments(call);
  const [closedEnd, right] = [readTruth(lowest), readTruth(side, true)];
  const values = scope.finite(x);
  const { breaks, intervals, names } = scope.constants.keep(call, () => {
    const breaks = readBreaks(given, values, scope);
    const least = digits ? readWholeNumber(digits, '"dig.lab"', 1, 15) : 3;
    const intervals = intervalNames(breaks, least, right, closedEnd);
    const names =
      labels && !cutGivesNumbers(call) ? readLabels(labels, scope) : intervals;
    if (names.length === intervals.length) return { breaks, intervals, names };
    const message = `There are ${intervals.length} intervals, so as many labels are needed.`;
    throw errorAt(labels ?? call, message);
  });
  const last = intervals.length - 1;
  const openEnd = right ? breaks[0] : breaks[last + 1];
  const codes = Int32Array.from(values, (value, row) => {
    if (closedEnd && value === openEnd) return right ? 0 : last;
    const upper = breaks.findIndex((b) => (right ? value <= b : value < b));
    if (upper > 0) return upper - 1;
    const advice =
      value === openEnd
        ? "Add include.lowest = TRUE."
        : "Give breaks that cover it; they may be -Inf and Inf.";
    throw new InputError(
      `"${titleOf(x)}" is ${value} in ${scope.table.describeRow(row)}, outside the intervals of cut(), ${intervals[0]} to ${intervals[last]}. ${advice}`,
    );
  });
  return relabel(codes, names);
}

/** A single number asks for that many intervals of equal width. */
function readBreaks(
  given: Expression,
  values: Float64Array,
  scope: Scope,
): number[] {
  const breaks = readNumbers(given, scope).sort((a, b) => a - b);
  const repeated = breaks.find((b, k) => b === breaks[k + 1]);
  if (repeated !== undefined) {
    throw errorAt(given, `The break ${repeated} occurs twice.`);
  }
  if (breaks.length > 1) return breaks;
  const count = readWholeNumber(
    given,
    "The number of intervals",
    2,
    MAX_LEVELS,
  );
  const [low, high] = [minimum(values), maximum(values)];
  if (low === high) throw errorAt(given, "A constant cannot be cut.");
  // R moves the outer breaks out by a thousandth of the range.
  const margin = (high - low) / 1000;
  const inner = range(count).map((k) => low + k * ((high - low) / count));
  return [low - margin, ...inner.slice(1), high + margin];
}

/** R's names, such as "(0,2.5]", with enough digits to tell the breaks apart. */
function intervalNames(
  breaks: readonly number[],
  digits: number,
  right: boolean,
  closedEnd: boolean,
): string[] {
  const ends = breaks.map((value) => formatBreak(value, digits));
  if (new Set(ends).size < ends.length && digits < 17) {
    return intervalNames(breaks, digits + 1, right, closedEnd);
  }
  const last = ends.length - 1;
  // R pads "Inf" to the width of "-Inf".
  if (ends[0] === "-Inf" && ends[last] === "Inf") ends[last] = " Inf";
  return range(last).map((k) => {
    const opening = !right || (closedEnd && k === 0) ? "[" : "(";
    const closing = right || (closedEnd && k === last - 1) ? "]" : ")";
    return `${opening}${ends[k]},${ends[k + 1]}${closing}`;
  });
}

/** C's format %g, which rounds an exact half to the even digit. */
function formatBreak(value: number, digits: number): string {
  if (!Number.isFinite(value)) return value < 0 ? "-Inf" : "Inf";
  const exact = Math.abs(value).toExponential(60).replace(".", "");
  const roundsDown = /^[02468]50*e/.test(exact.slice(digits - 1));
  const nudged = roundsDown ? value * (1 - Number.EPSILON) : value;
  const rounded = Number(nudged.toPrecision(digits));
  const scientific = rounded.toExponential();
  const exponent = Number(scientific.split("e")[1]);
  return exponent < -4 || exponent >= digits
    ? scientific.replace(/(?<=e[-+])\d$/, "0$&")
    : String(rounded);
}

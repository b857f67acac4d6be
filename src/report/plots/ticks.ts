// Ticks whose labels cannot collide, whatever the units of the data. Plot
// spaces ticks without regard to their labels, and writes a year as 2,005.
import { range } from "../../numeric/vector.js";

export interface Ticks {
  readonly ticks: number[];
  readonly tickFormat: (value: number) => string;
  /** The width of the widest label, in pixels. */
  readonly width: number;
}

/** The width of a digit in a wide font, in pixels. */
const CHARACTER = 7.2;
const GAP = 16;

/**
 * The finest round ticks that are at least `spacing` pixels apart, and whose
 * labels do not overlap.
 */
export function linearTicks(
  [from, to]: readonly number[],
  pixels: number,
  spacing: number,
  axis: "x" | "y",
): Ticks {
  const perUnit = pixels / (to - from);
  const first = Math.floor(Math.log10(spacing / perUnit));
  const candidates = [first, first + 1].flatMap((power) =>
    [1, 2, 5].map((digit) => ({
      room: digit * 10 ** power * perUnit,
      ...ticksEvery(digit, power, from, to),
    })),
  );
  const usable = candidates.filter(
    ({ ticks }, i) => i === 0 || ticks.length > 1,
  );
  const fits = ({ room, width }: Ticks & { room: number }): boolean =>
    room >= Math.max(spacing, axis === "x" ? width + GAP : 0);
  return usable.find(fits) ?? usable[usable.length - 1];
}

function ticksEvery(
  digit: number,
  power: number,
  from: number,
  to: number,
): Ticks {
  const step = digit * 10 ** power;
  const start = Math.ceil(from / step);
  const count = Math.floor(to / step) - start + 1;
  const ticks = range(count).map((i) => (start + i) * step);
  const tickFormat = (value: number): string => labelOf(value, power);
  const longest = Math.max(0, ...ticks.map((tick) => tickFormat(tick).length));
  return { ticks, tickFormat, width: CHARACTER * longest };
}

/** The label of a multiple of 10^power. */
function labelOf(value: number, power: number): string {
  if (value === 0) return "0";
  const label =
    Math.abs(power) > 4
      ? Number(value.toPrecision(12)).toExponential().replace("+", "")
      : value.toFixed(Math.max(0, -power));
  return label.replaceAll("-", "−");
}

/** What is timed. A promise that it returns is awaited. */
type Work = () => unknown;

export interface Rounds {
  rounds?: number;
  /** Rounds that are run first and not counted. */
  warmUp?: number;
}

/** V8 goes on compiling for some hundreds of fits. */
export const WARM_UP_SECONDS = 3;

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** The median milliseconds of `work`, repeated for `seconds` and at least once. */
export async function timeTurn(work: Work, seconds = 0.3): Promise<number> {
  const times = [];
  const end = performance.now() + 1000 * seconds;
  do {
    const start = performance.now();
    await work();
    times.push(performance.now() - start);
  } while (performance.now() < end);
  return median(times);
}

/**
 * Each side's mean time over its turns, after the warm-up. A shared machine's
 * speed drifts within seconds; sides that alternate meet the same drift.
 */
export async function inTurns(
  sides: (() => Promise<number>)[],
  { rounds = 12, warmUp = 3 }: Rounds = {},
): Promise<number[]> {
  const means = sides.map(() => 0);
  for (let round = -warmUp; round < rounds; round++) {
    for (const [i, turn] of sides.entries()) {
      const milliseconds = await turn();
      if (round >= 0) means[i] += milliseconds / rounds;
    }
  }
  return means;
}

/** The same for pieces of work in this process. */
export function time(works: Work[], options?: Rounds): Promise<number[]> {
  const sides = works.map((work) => () => timeTurn(work));
  return inTurns(sides, options);
}

export function figure(value: number, digits = 3): string {
  return value.toLocaleString("en", { maximumSignificantDigits: digits });
}

export function duration(milliseconds: number): string {
  return milliseconds < 1000
    ? `${figure(milliseconds)} ms`
    : `${figure(milliseconds / 1000)} s`;
}

export function printRow(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

export function printHeader(...cells: string[]): void {
  printRow(...cells);
  printRow(...cells.map(() => "---"));
}

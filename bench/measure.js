export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** The median milliseconds of `work`, run once and then for the rest of a turn. */
export async function timeTurn(work, seconds = 0.3) {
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
export async function inTurns(sides, { rounds = 12, warmUp = 3 } = {}) {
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
export function time(works, options) {
  const sides = works.map((work) => () => timeTurn(work));
  return inTurns(sides, options);
}

export function figure(value, digits = 3) {
  return value.toLocaleString("en", { maximumSignificantDigits: digits });
}

export function duration(milliseconds) {
  return milliseconds < 1000
    ? `${figure(milliseconds)} ms`
    : `${figure(milliseconds / 1000)} s`;
}

export function printRow(...cells) {
  console.log(`| ${cells.join(" | ")} |`);
}

export function printHeader(...cells) {
  printRow(...cells);
  printRow(...cells.map(() => "---"));
}

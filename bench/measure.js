export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** Median milliseconds, over at least `runs` and `seconds`, after a warm-up. */
export async function time(work, { runs = 5, seconds = 2 } = {}) {
  async function repeat(leastRuns, leastSeconds) {
    const times = [];
    const end = performance.now() + 1000 * leastSeconds;
    while (times.length < leastRuns || performance.now() < end) {
      const start = performance.now();
      await work();
      times.push(performance.now() - start);
    }
    return times;
  }
  await repeat(1, seconds / 2);
  return median(await repeat(runs, seconds));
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

// Fits small and awkward data sets, and counts how each ends.
// Usage: npm run stress -- [COUNT [FIRST SEED [FURTHER STARTS]]]
import { awkwardCase } from "./cases.js";
import { judge } from "./judge.js";

/** The counts so far are printed after every so many data sets. */
const REPORT_EVERY = 500;

const [count = 20_000, first = 1, starts = 8] = process.argv
  .slice(2)
  .map(Number);
const counts = new Map<string, number>();
const times: { seconds: number; seed: number }[] = [];

function report(): void {
  const sorted = times.toSorted((a, b) => a.seconds - b.seconds);
  const [median, slowest] = [
    sorted[times.length >> 1],
    sorted[times.length - 1],
  ];
  const minutes = process.cpuUsage().user / 6e7;
  console.log(
    `\n${times.length} of ${count}, in ${minutes.toFixed(1)} CPU-minutes`,
  );
  for (const [outcome, sets] of [...counts].sort()) {
    console.log(String(sets).padStart(6), outcome);
  }
  console.log(
    `Median fit: ${median.seconds.toFixed(3)} s. Slowest: ${slowest.seconds.toFixed(1)} s, seed ${slowest.seed}.`,
  );
}

for (let seed = first; seed < first + count; seed++) {
  const { rows, options } = awkwardCase(seed);
  const { outcome, detail, seconds } = judge(rows, options, starts);
  counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  times.push({ seconds, seed });
  if (outcome.startsWith("failure")) {
    console.log(`seed ${seed}: ${outcome}: ${detail}`, JSON.stringify(options));
    process.exitCode = 1;
  }
  if (times.length % REPORT_EVERY === 0 || times.length === count) report();
}

// Fits small and awkward data sets, and counts how each ends.
// Usage: npm run stress -- [COUNT [FIRST SEED [FURTHER STARTS]]]
import { awkwardCase } from "./cases.js";
import { judge } from "./judge.js";
import { EXTENDED_KINDS, PLAIN_KINDS } from "./kinds.js";

const [count = 4000, first = 1, starts = 8] = process.argv.slice(2).map(Number);
const counts = new Map<string, number>();
let slowest = { seconds: 0, seed: first };

for (let seed = first; seed < first + count; seed++) {
  // Odd seeds try the plain kinds of response, and even ones the extended kinds.
  const { rows, options } = awkwardCase(
    seed,
    seed % 2 ? PLAIN_KINDS : EXTENDED_KINDS,
  );
  const { outcome, detail, seconds } = judge(rows, options, starts);
  counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  if (seconds > slowest.seconds) slowest = { seconds, seed };
  if (!outcome.startsWith("failure")) continue;
  console.error(`seed ${seed}: ${outcome}: ${detail}`, JSON.stringify(options));
  process.exitCode = 1;
}

for (const [outcome, times] of [...counts].sort()) {
  console.log(String(times).padStart(6), outcome);
}
console.log(
  `Slowest fit: ${slowest.seconds.toFixed(2)} s, seed ${slowest.seed}.`,
);

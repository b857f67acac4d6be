// Warm diagnoses: what a second worker gains, and how much of the time is spent in Wasm.
import { deepStrictEqual } from "node:assert";
import { Session } from "node:inspector/promises";
import { diagnose, type Diagnosis, fit, type FitOptions } from "mixcheck";
import { type Columns, csvFromR, readColumns, TOENAIL } from "../data.js";
import {
  duration,
  figure,
  inTurns,
  printHeader,
  printRow,
  type Rounds,
  timeTurn,
} from "../measure.js";

const HSB82 = "mAch ~ meanses * cses + sector * cses + (cses | school)";
const WORKS: [string, Columns, FitOptions][] = [
  [
    "toenail",
    readColumns(TOENAIL.file),
    { formula: TOENAIL.formula, family: "binomial" },
  ],
  [
    "Hsb82",
    readColumns(csvFromR("mlmRev::Hsb82", HSB82)),
    { formula: HSB82, method: "reml" },
  ],
];

/** The share of this thread's profile samples that fall in Wasm, idle time aside. */
async function shareInWasm(work: () => Promise<unknown>): Promise<number> {
  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.start");
  await work();
  const { profile } = await session.post("Profiler.stop");
  const busy = profile.nodes.filter(
    ({ callFrame }) => callFrame.functionName !== "(idle)",
  );
  const samples = (nodes: typeof busy): number =>
    nodes.reduce((total, { hitCount = 0 }) => total + hitCount, 0);
  return (
    samples(busy.filter(({ callFrame }) => callFrame.url.startsWith("wasm:"))) /
    samples(busy)
  );
}

printHeader("Warm diagnosis", "One worker", "Two", "Speed-up", "In Wasm");
for (const [name, data, options] of WORKS) {
  const results: Diagnosis[] = [];
  const run = async (workers: number): Promise<void> => {
    results.push(await diagnose(fit(data, options), { workers, plots: false }));
  };
  // Idle workers end after a few seconds, so the two counts cannot alternate. One
  // worker is timed before and after two, which cancels a drift in the machine's speed.
  const timeWith = async (workers: number, rounds: Rounds): Promise<number> =>
    (await inTurns([() => timeTurn(() => run(workers))], rounds))[0];
  const before = await timeWith(1, { warmUp: 2, rounds: 2 });
  const two = await timeWith(2, { warmUp: 4, rounds: 4 });
  deepStrictEqual(results[0], results.at(-1));
  const one = (before + (await timeWith(1, { warmUp: 0, rounds: 2 }))) / 2;
  const share = await shareInWasm(() => run(1));
  printRow(
    name,
    duration(one),
    duration(two),
    `${figure(one / two)}×`,
    `${figure(100 * share, 2)}%`,
  );
}

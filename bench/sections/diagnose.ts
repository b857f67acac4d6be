// The default diagnosis of toenail: every test, 500 replicates, the remedies.
import { deepStrictEqual } from "node:assert";
import { diagnose, type Diagnosis, fit } from "mixcheck";
import { readColumns, TOENAIL } from "../data.js";
import {
  duration,
  figure,
  inTurns,
  printHeader,
  printRow,
  timeTurn,
} from "../measure.js";
import { startPeer } from "../peers.js";

const { file, formula } = TOENAIL;
const data = readColumns(file);
const peer = await startPeer("toenail-time", file);

const results: Diagnosis[] = [];
const turnWith = (workers: number) => (): Promise<number> =>
  timeTurn(async () => {
    const model = fit(data, { formula, family: "binomial" });
    results.push(await diagnose(model, { workers }));
  });
// Idle workers end after a few seconds, so the two counts cannot alternate.
const timeWithPeer = (workers: number): Promise<number[]> =>
  inTurns([turnWith(workers), peer.timeTurn], { rounds: 5, warmUp: 2 });
const [one, two] = [await timeWithPeer(1), await timeWithPeer(2)];
peer.stop();
deepStrictEqual(results[0], results.at(-1));

const cellsOf = ([own, glmer]: number[]): string[] => [
  duration(own),
  figure(own / glmer, 2),
];
printHeader("Workers", "Time", "In `glmer(nAGQ = 25)` fits", "Speed-up");
printRow(1, ...cellsOf(one), "");
printRow(2, ...cellsOf(two), `${figure(one[0] / two[0])}×`);

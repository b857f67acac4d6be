// The default diagnosis of toenail: every test, 500 replicates, the remedies.
import { deepStrictEqual } from "node:assert";
import { diagnose, fit } from "../../dist/index.js";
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

const results = [];
const turnWith = (workers) => () =>
  timeTurn(async () => {
    const model = fit(data, { formula, family: "binomial" });
    results.push(await diagnose(model, { workers }));
  });
const [one, glmer, two] = await inTurns(
  [turnWith(1), peer.timeTurn, turnWith(2)],
  { rounds: 6, warmUp: 1 },
);
peer.stop();
deepStrictEqual(results[0], results.at(-1));

const inFits = (milliseconds) => figure(milliseconds / glmer, 2);
printHeader("Workers", "Time", "In `glmer(nAGQ = 25)` fits", "Speed-up");
printRow(1, duration(one), inFits(one), "");
printRow(2, duration(two), inFits(two), `${figure(one / two)}×`);

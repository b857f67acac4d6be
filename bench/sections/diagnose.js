// The default diagnosis of toenail: every test, 500 replicates, the remedies.
import { deepStrictEqual } from "node:assert";
import { diagnose, fit } from "../../dist/index.js";
import { readColumns, TOENAIL } from "../data.js";
import { duration, figure, printHeader, printRow, time } from "../measure.js";
import { runPeers } from "../peers.js";

const { file, formula } = TOENAIL;
const data = readColumns(file);
const [glmer] = runPeers("toenail-time", file);

const results = [];
const timeWith = (workers) =>
  time(
    async () => {
      const model = fit(data, { formula, family: "binomial" });
      results.push(await diagnose(model, { workers }));
    },
    { runs: 5, seconds: 20 },
  );
const [one, two] = [await timeWith(1), await timeWith(2)];
deepStrictEqual(results[0], results.at(-1));

const inFits = (milliseconds) => figure(milliseconds / glmer.milliseconds, 2);
printHeader("Workers", "Time", "In `glmer(nAGQ = 25)` fits", "Speed-up");
printRow(1, duration(one), inFits(one), "");
printRow(2, duration(two), inFits(two), `${figure(one / two)}×`);

// A random intercept in clusters of ten rows: warm fits, and default diagnoses as whole commands.
import { fit } from "mixcheck";
import { peakMegabytes } from "../command.js";
import { simulateTrial, temporaryCsv, TOENAIL } from "../data.js";
import { duration, figure, printHeader, printRow, time } from "../measure.js";
import { startPeer } from "../peers.js";

const peer = await startPeer("toenail-time", TOENAIL.file);
printHeader(
  "Family",
  "Rows",
  "`fit`",
  "Its peak",
  "`diagnose`",
  "Units",
  "Its peak",
);
for (const family of ["binomial", "gaussian"] as const) {
  for (const clusters of [10_000, 100_000]) {
    const { formula, data } = simulateTrial(clusters, 10, "(1 | g)", family);
    const [fitting] = await time([() => fit(data, { formula, family })], {
      rounds: 2,
      warmUp: 1,
    });
    const args = [temporaryCsv(data), "--formula", formula, "--family", family];
    const unit = await peer.timeTurn();
    const start = performance.now();
    const peak = peakMegabytes("diagnose", ...args);
    const diagnosing = performance.now() - start;
    printRow(
      family,
      figure(data.y.length),
      duration(fitting),
      `${figure(peakMegabytes("fit", ...args))} MB`,
      duration(diagnosing),
      figure(diagnosing / unit, 2),
      `${figure(peak)} MB`,
    );
  }
}
peer.stop();

// From data in memory and default starts to estimates with standard errors.
import { existsSync } from "node:fs";
import { fit } from "../../dist/index.js";
import { readColumns } from "../data.js";
import { duration, figure, printHeader, printRow, time } from "../measure.js";
import { runPeers } from "../peers.js";
import { WORKS } from "../works.js";

const AGREEMENT = 0.05;

printHeader("Work", "mixcheck", "Peer", "Its time", "Ratio", "Gap (s.e.)");
for (const [name, work] of Object.entries(WORKS)) {
  const { label, file, options, asPeer, agreement = AGREEMENT } = work;
  if (!existsSync(file)) {
    printRow(label, "no data: set MIXCHECK_REFERENCE_DATA");
    continue;
  }
  const data = readColumns(file);
  // A shared machine's speed drifts, so the peer runs between two timings.
  const before = await time(() => fit(data, options));
  const [peer] = runPeers(name, file).sort(
    (a, b) => a.milliseconds - b.milliseconds,
  );
  const own = (before + (await time(() => fit(data, options)))) / 2;

  const { fixed } = fit(data, { ...options, ...asPeer });
  const gap = Math.max(
    ...fixed.map(
      ({ estimate, se }, i) => Math.abs(estimate - peer.estimates[i]) / se,
    ),
  );
  const agree = fit(data, options).converged && gap <= agreement;
  if (!agree) process.exitCode = 1;
  printRow(
    label,
    duration(own),
    peer.name,
    duration(peer.milliseconds),
    agree ? `${figure(peer.milliseconds / own)}×` : "the answers differ",
    figure(gap, 1),
  );
}

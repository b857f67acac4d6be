// From data in memory and default starts to estimates with standard errors.
import { existsSync } from "node:fs";
import { fit } from "mixcheck";
import { peakMegabytes } from "../command.js";
import { csvFromR, readColumns } from "../data.js";
import {
  duration,
  figure,
  inTurns,
  printHeader,
  printRow,
  timeTurn,
  WARM_UP_SECONDS,
} from "../measure.js";
import { startPeer } from "../peers.js";
import { WORKLOADS } from "../workloads.js";

const AGREEMENT = 0.05;
/** Run by itself, this file takes the names of some workloads. */
const named = process.argv.slice(2);

printHeader("Work", "mixcheck", "Peer", "Its time", "Ratio", "Gap (s.e.)");
for (const [name, work] of Object.entries(WORKLOADS)) {
  const { label, options, asPeer, agreement = AGREEMENT, target = 0 } = work;
  if (named.length > 0 && !named.includes(name)) continue;
  const file = work.file.includes("::")
    ? csvFromR(work.file, options.formula)
    : work.file;
  if (!existsSync(file)) {
    printRow(label, "no data: set MIXCHECK_REFERENCE_DATA");
    continue;
  }
  const data = readColumns(file);
  await timeTurn(() => fit(data, options), WARM_UP_SECONDS);
  const peer = await startPeer(name, file);
  const [own, theirs] = await inTurns(
    [() => timeTurn(() => fit(data, options)), peer.timeTurn],
    work.rounds,
  );
  peer.stop();

  const { fixed } = fit(data, { ...options, ...asPeer });
  const gap = Math.max(
    ...fixed.map(
      ({ estimate, se }, i) =>
        Math.abs(estimate - peer.estimates[i]) / (se ?? NaN),
    ),
  );
  const agree = fit(data, options).converged && gap <= agreement;
  const ratio = theirs / own;
  if (!agree || ratio < target) process.exitCode = 1;
  const shortfall = ratio < target ? `, below the target of ${target}×` : "";
  printRow(
    label,
    duration(own),
    peer.name,
    duration(theirs),
    agree ? `${figure(ratio)}×${shortfall}` : "the answers differ",
    gap < 1e-6 ? gap.toExponential(0) : figure(gap, 1),
  );
  if (!work.megabytes) continue;
  const peak = peakMegabytes("fit", file, "--formula", options.formula);
  if (peak > work.megabytes) process.exitCode = 1;
  printRow("its peak memory, from CSV", `${figure(peak)} MB`);
}

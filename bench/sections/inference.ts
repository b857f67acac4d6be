// What inference() costs, in fits of the same model.
import { fit } from "mixcheck";
import { csvFromR, readColumns } from "../data.js";
import {
  duration,
  figure,
  printHeader,
  printRow,
  time,
  timeTurn,
  WARM_UP_SECONDS,
} from "../measure.js";
import { WORKLOADS } from "../workloads.js";

const MOST_FITS = 3;

printHeader("Data", "`fit`", "`inference()`", "In fits");
for (const name of ["Hsb82", "InstEval"]) {
  const { file, options, rounds } = WORKLOADS[name];
  const data = readColumns(csvFromR(file, options.formula));
  await timeTurn(() => fit(data, options).inference(), WARM_UP_SECONDS);
  // A model remembers part of its inference, so each call needs a new fit.
  const [alone, both] = await time(
    [() => fit(data, options), () => fit(data, options).inference()],
    rounds,
  );
  const fits = (both - alone) / alone;
  if (fits > MOST_FITS) process.exitCode = 1;
  const excess = fits > MOST_FITS ? `, above the target of ${MOST_FITS}` : "";
  printRow(
    name,
    duration(alone),
    duration(both - alone),
    figure(fits, 2) + excess,
  );
}

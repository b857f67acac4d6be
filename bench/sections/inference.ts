// What inference() costs, in fits of the same model.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fit, type FitOptions } from "mixcheck";
import { REFERENCE_FOLDER } from "../../test/support/reference-data.js";
import { readColumns } from "../data.js";
import { duration, figure, printHeader, printRow, time } from "../measure.js";

const MOST_FITS = 3;

const MODELS: [name: string, options: FitOptions, rounds: number][] = [
  [
    "Hsb82",
    { formula: "mAch ~ meanses * cses + sector * cses + (cses | school)", method: "reml" },
    12,
  ],
  ["InstEval", { formula: "y ~ 1 + (1 | s) + (1 | d) + (1 | dept:service)" }, 3],
];

printHeader("Data", "`fit`", "`inference()`", "In fits");
for (const [name, options, rounds] of MODELS) {
  const file = join(REFERENCE_FOLDER, `../published/${name}.csv`);
  if (!existsSync(file)) {
    printRow(name, "no data: set MIXCHECK_REFERENCE_DATA");
    continue;
  }
  const data = readColumns(file);
  // A model remembers part of its inference, so each call needs a new fit.
  const [alone, both] = await time(
    [() => fit(data, options), () => fit(data, options).inference()],
    { rounds, warmUp: Math.ceil(rounds / 4) },
  );
  const fits = (both - alone) / alone;
  if (fits > MOST_FITS) process.exitCode = 1;
  const excess = fits > MOST_FITS ? `, above the target of ${MOST_FITS}` : "";
  printRow(name, duration(alone), duration(both - alone), figure(fits, 2) + excess);
}

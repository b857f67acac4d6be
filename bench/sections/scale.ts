// A logistic random intercept, in clusters of ten rows.
import { diagnose, fit, type FittedModel } from "mixcheck";
import { peakMegabytes } from "../command.js";
import { simulateTrial, temporaryCsv } from "../data.js";
import { duration, figure, printHeader, printRow, time } from "../measure.js";

/** A true model is rejected by chance now and then, and remedies would follow. */
const TESTS_ALONE = { bootstrap: 0, workers: 1, remedies: false };

const trials = [10_000, 100_000].map((clusters) => {
  const { formula, data } = simulateTrial(clusters, 10);
  const fitTrial = (): FittedModel =>
    fit(data, { formula, family: "binomial" });
  return { formula, data, fitTrial };
});
const fits = await time(trials.map(({ fitTrial }) => fitTrial));
const diagnoses = await time(
  trials
    .map(({ fitTrial }) => fitTrial())
    .map((model) => () => diagnose(model, TESTS_ALONE)),
  { rounds: 2, warmUp: 1 },
);

printHeader("Rows", "`fit`", "Peak, from CSV", "`diagnose --bootstrap 0`");
trials.forEach(({ formula, data }, i) => {
  const flags = ["--formula", formula, "--family", "binomial"];
  const peak = peakMegabytes("fit", temporaryCsv(data), ...flags);
  printRow(
    figure(data.y.length),
    duration(fits[i]),
    `${figure(peak)} MB`,
    duration(diagnoses[i]),
  );
});
const ratio = ([small, large]: number[]): string => `${figure(large / small)}×`;
printRow("ratio", ratio(fits), "", ratio(diagnoses));

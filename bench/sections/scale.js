// A logistic random intercept, in clusters of ten rows.
import { diagnose, fit } from "../../dist/index.js";
import { peakMegabytes } from "../command.js";
import { simulateTrial, temporaryCsv } from "../data.js";
import { duration, figure, printHeader, printRow, time } from "../measure.js";

/** A true model is rejected by chance now and then, and remedies would follow. */
const TESTS_ALONE = { bootstrap: 0, workers: 1, remedies: false };

async function measure(clusters) {
  const { formula, data } = simulateTrial(clusters, 10);
  const options = { formula, family: "binomial" };
  const flags = ["--formula", formula, "--family", "binomial"];
  const model = fit(data, options);
  const found = {
    fit: await time(() => fit(data, options)),
    diagnose: await time(() => diagnose(model, TESTS_ALONE), {
      runs: 1,
    }),
  };
  const peak = peakMegabytes("fit", temporaryCsv(data), ...flags);
  printRow(
    figure(data.y.length),
    duration(found.fit),
    `${figure(peak)} MB`,
    duration(found.diagnose),
  );
  return found;
}

printHeader("Rows", "`fit`", "Peak, from CSV", "`diagnose --bootstrap 0`");
const [small, large] = [await measure(10_000), await measure(100_000)];
const ratio = (key) => `${figure(large[key] / small[key])}×`;
printRow("ratio", ratio("fit"), "", ratio("diagnose"));

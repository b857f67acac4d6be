// Batches of fits, and limiting estimates over all 2ⁿ response patterns.
import { readFileSync } from "node:fs";
import { fit, fitEach } from "mixcheck";
import { limit } from "mixcheck/study";
import { inProject, simulateTrial } from "../data.js";
import { duration, figure, printHeader, printRow, time } from "../measure.js";

const FITS = 10_000;
const FEW = { rounds: 3, warmUp: 1 };
const { formula, data } = simulateTrial(50, 6);
const options = { formula, family: "binomial" } as const;
const truth = fit(data, options);

const batch = Array.from({ length: FITS }, (_, seed) => ({
  ...data,
  y: truth.simulate({ seed }),
}));

printHeader("Workers", "Logistic fits of 50 × 6 rows a second");
for (const workers of [1, 2]) {
  const fitAll = async (): Promise<void> => {
    for await (const record of fitEach(batch.values(), {
      ...options,
      workers,
    })) {
      if ("error" in record) throw new Error(record.error.message);
    }
  };
  const [milliseconds] = await time([fitAll], FEW);
  printRow(workers, figure((1000 * FITS) / milliseconds));
}

console.log();
printHeader("Rows a cluster", "`limit`, Huang's case I");
const file = inProject("examples/scenarios/huang-2009-case-1.json");
const scenario = JSON.parse(readFileSync(file, "utf8"));
for (const size of [8, 12, 16]) {
  const sized = { ...scenario, design: { ...scenario.design, size } };
  const [milliseconds] = await time([() => limit(sized)], FEW);
  printRow(size, duration(milliseconds));
}

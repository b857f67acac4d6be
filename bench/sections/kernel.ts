// One pass over the clusters, for each observation and node.
import { toTable } from "../../src/data/table.js";
import { estimate } from "../../src/fit/estimate.js";
import { hermiteRule, sharedGrid } from "../../src/fit/integration/rules.js";
import { buildModel } from "../../src/model/build.js";
import { simulateTrial } from "../data.js";
import { figure, printHeader, printRow, time } from "../measure.js";

const { formula, data } = simulateTrial(1000, 10);
const RULES = [sharedGrid(40, 5.5), hermiteRule(25, 1)];
const FAMILIES = {
  logit: { family: "binomial" },
  probit: { family: "binomial", link: "probit" },
  Poisson: { family: "poisson" },
} as const;

printHeader("Density", "Rule", "Likelihood", "With scores", "With Hessian");
for (const [name, options] of Object.entries(FAMILIES)) {
  const model = buildModel(toTable(data), { formula, ...options });
  const { theta, clusters } = estimate(model);
  if (!clusters) throw new Error("The model was not fitted by clusters.");
  const { likelihood } = clusters;
  for (const rule of RULES) {
    const nodes = rule.logWeights.length;
    const objective = likelihood.objective(rule);
    const times = await time(
      [
        () => likelihood.logs(theta, rule),
        () => objective(theta, false),
        () => objective(theta, true),
      ],
      { rounds: 3, warmUp: 1 },
    );
    const cells = times.map(
      (each) => `${figure((1e6 * each) / data.y.length / nodes, 2)} ns`,
    );
    printRow(name, `${rule.name}, ${nodes} nodes`, ...cells);
  }
}

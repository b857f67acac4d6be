import { missTable, paperTable } from "./comparison.js";
import { BENCHMARKS, FIXED_FAULTS, RANDOM_FAULTS, SIZES } from "./designs.js";
import { shown } from "./markdown.js";
import { powerTable } from "./powers.js";
import { PAPERS } from "./printed.js";
import type { Studies, Study } from "./runs.js";
import { asymptoticSizeTable, sizeSummary, sizeTable } from "./sizes.js";

/** docs/calibration.md, from the studies by their designs' names and the section on the findings. */
export function page(studies: Studies, findings: string): string {
  const of = (designs: object): Study[] =>
    Object.keys(designs).map((name) => studies[name]);
  const papers = PAPERS.map(
    (paper) => `### ${paper.title}\n\n${paperTable(paper, studies)}`,
  );
  const sparse = studies.sparse.usual.tests[0].p;
  return `# Calibration

How often each test and each verdict rejects at the 5% level, when the model is true and when it is not.

\`npm run calibrate\` writes this page, in about 45 minutes of CPU. It keeps its runs in \`.calibration/\` and resumes from them; delete that folder after changing a test.

${findings}

## The papers' tests

Each design is a cell of a [scenario](studies.md) in [examples/scenarios](../examples/scenarios), as \`scripts/calibration/designs.ts\` lists. Unless the label says otherwise, Alonso's have 200 clusters (500 in Table 3), Huang's 300 (400 for growth), Korre 3a 300, and the others 100.

Each run draws one bootstrap replicate from its own fit, and is ranked among the replicates of all the design's runs. That doubles the variance of a size, and can differ from a user's bootstrap if a statistic's distribution depends on the estimates. So where a design is not pooled, each run has 21 replicates of its own, and the exact size is 1/22 = 0.045.

A rate counts the runs on which the test is defined, and a dash marks a test that does not apply or was not run.

## Size

These are the default p-values, by the bootstrap.

${sizeTable(of(SIZES))}

${sizeSummary(of(SIZES))}

Two tests reject too rarely where their statistic's distribution depends on the estimates:

- \`conditional\`, in balanced designs with small slopes, such as Huang's. So in balanced designs it [runs only when named](methods/coarsened-data.md#conditional-test).
- \`information-matrix\`, where many rows almost never have an event, as in Alonso's design. Without pooling, its size there is ${shown(sparse, 3)} in ${sparse?.runs} runs. On such data it [runs only when named](methods/random-part.md#information-matrix-test).

## Size without the bootstrap

These are the p-values of \`--bootstrap 0\`, on the same runs. A figure in brackets counts only the rejections that carry no caution; no others enter a verdict. The simulated reference distributions are costly, and were run on some designs only.

${asymptoticSizeTable(of(SIZES))}

## Power

The best test of each row is bold. On these seven faults, the [verdict](methods/checks.md#level-and-power) comes close to it.

${powerTable(of(BENCHMARKS), "random")}

On other faults, and with fewer clusters, the tests differ more. If you suspect one fault, name its test.

${powerTable(of(RANDOM_FAULTS), "random")}

The weighted tests are given the right term, except in the wrong guess.

${powerTable(of(FIXED_FAULTS), "fixed")}

## Beside the printed figures

Each cell has the rate here and, in brackets, the printed one, both by the paper's own reference distribution. A cell is bold if they differ by more than three Monte Carlo errors of the difference.

${papers.join("\n\n")}

### Printed figures missed

${missTable(PAPERS, studies)}
`;
}

import { missTable, paperTable } from "./comparison.js";
import { BENCHMARKS, FIXED_FAULTS, RANDOM_FAULTS, SIZES } from "./designs.js";
import { shown } from "./markdown.js";
import { powerTable } from "./powers.js";
import { PAPERS } from "./printed.js";
import type { Studies, Study } from "./runs.js";
import { sizeSummary, sizeTable } from "./sizes.js";

/** docs/calibration.md. `verdicts` has the power of the random part's verdict on each of `BENCHMARKS`. */
export function page(
  findings: string,
  studies: Studies,
  verdicts: readonly number[],
): string {
  const of = (designs: object): Study[] =>
    Object.keys(designs).map((name) => studies[name]);
  const papers = PAPERS.map(
    (paper) => `### ${paper.title}\n\n${paperTable(paper, studies)}`,
  );
  const sparse = studies.sparse.usual.tests[0].p;
  return `# Calibration

\`npm run calibrate\` writes this page, in about two hours of CPU. It keeps its runs in \`.calibration/\` and resumes from them; delete that folder after changing a test.

${findings}

## The papers' tests

Each design is a cell of a [scenario](studies.md) in [examples/scenarios](../examples/scenarios), as \`scripts/calibration/designs.ts\` lists with its number of runs. Unless the label says otherwise, Alonso's have 200 clusters (500 in Table 3), Huang's 300 (400 for growth), Korre 3a 300, and the others 100.

Each run draws one bootstrap replicate from its own fit, and is ranked among the replicates of all the design's runs. That doubles the variance of a size, and can differ from a user's bootstrap if a statistic's distribution depends on the estimates; so in one design each run has 21 replicates of its own. A rate counts the runs on which the test is defined, and a dash marks a test that does not apply or was not run.

### Size

These are the rejections at 5% on ${of(SIZES).length} true designs, together and as a range. Without the bootstrap, only p-values that carry no caution enter a verdict. The simulated reference distributions are costly, and were run on some designs only.

${sizeTable(of(SIZES))}

${sizeSummary(of(SIZES))} Two tests reject too rarely where their statistic's distribution depends on the estimates:

- \`conditional\`, in balanced designs with small slopes, such as Huang's. So in balanced designs it [runs only when named](methods/coarsened-data.md#conditional-test).
- \`information-matrix\`, where many rows almost never have an event, as in Alonso's design. Without pooling, its size there is ${shown(sparse, 3)} in ${sparse?.runs} runs. On such data it [runs only when named](methods/random-part.md#information-matrix-test).

### Power

The best test of each row is bold, and the last column is the random part's [verdict](methods/checks.md#verdict). A rate's Monte Carlo error is about 0.03 at most.

${powerTable(of(BENCHMARKS), "random", verdicts)}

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

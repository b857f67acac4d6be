// Which parameters move when the data are coarsened.
import type { CoarsenedDetails } from "../../diagnostics/tests/random/coarsened/details.js";
import { type Diagnosis, findTest } from "../../diagnostics/result.js";
import { commonFormat, decimals, pValue } from "../../format.js";
import {
  grid,
  numberColumns,
  paragraph,
  type Section,
  section,
  textColumns,
} from "./blocks.js";

const KEPT: Record<CoarsenedDetails["coarsen"], string> = {
  any: "whether any response is above 0",
  total: "the total",
  average: "the average",
  maximum: "the maximum",
};

export function coarsenedSection({ tests }: Diagnosis): Section[] {
  const details = findTest(tests, "coarsened")?.details;
  if (!details) return [];
  return section(
    "Estimates from the observed and from coarsened data",
    grid(
      [
        ...textColumns(""),
        ...numberColumns("Observed", "Coarsened", "t", "Adjusted p"),
      ],
      details.parameters.map(({ name, observed, coarsened, t, adjustedP }) => {
        const format = commonFormat([observed.se], 2);
        const estimates = [observed.estimate, coarsened.estimate].map(format);
        return [name, ...estimates, decimals(t, 2), pValue(adjustedP)];
      }),
    ),
    paragraph(describeCoarsening(details)),
  );
}

function describeCoarsening(details: CoarsenedDetails): string {
  const { coarsen, orderBy, subgroups, adjustment } = details;
  const order = orderBy === null ? "its rows" : `"${orderBy}"`;
  const method = adjustment === "holm" ? "Holm's method" : "the bootstrap";
  return (
    `Each cluster was cut, in the order of ${order}, into at most ${subgroups} subgroups, and only ${KEPT[coarsen]} was kept of each. ` +
    `If the model holds, the two columns estimate the same values. The p-values are adjusted for their number by ${method}.`
  );
}

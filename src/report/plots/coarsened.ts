// Each parameter's estimates from the observed and from the coarsened data.
import * as Plot from "@observablehq/plot";
import type { ParameterComparison } from "../../diagnostics/tests/random/coarsened/details.js";
import { type Diagnosis, findTest } from "../../diagnostics/result.js";
import type { EstimateWithErrors } from "../../fit/result.js";
import { normalQuantile } from "../../numeric/normal.js";
import { pEquals, significant } from "../../format.js";
import { extent, type Figure, figure, type Panel } from "./figure.js";
import { dots, SERIES, seriesKey, THRESHOLD } from "./styles.js";

const Z = normalQuantile(0.975);

export function coarsenedFigure({ tests }: Diagnosis): Figure[] {
  const parameters = findTest(tests, "coarsened")?.details.parameters ?? [];
  return figure({
    id: "coarsened",
    title: "Observed against coarsened estimates",
    reading:
      "Under the right model each pair agrees. The two share their data, so their 95% intervals can overlap though the gap is real: go by the p-value.",
    legend: [
      seriesKey("Observed data", SERIES[0]),
      seriesKey("Coarsened data", SERIES[1]),
    ],
    panels: parameters.map(panelOf),
  });
}

function panelOf(parameter: ParameterComparison): Panel {
  const { name, observed, coarsened, adjustedP } = parameter;
  const both = [observed, coarsened];
  const [fromObserved, fromCoarsened] = both.map(({ estimate }) =>
    significant(estimate, 3),
  );
  const marks = both.map((each, row) => {
    const [x1, x2] = intervalOf(each);
    const stroke = SERIES[row].colour;
    return [
      Plot.ruleY([row], { x1, x2, stroke, strokeWidth: 1.5 }),
      dots([[each.estimate, row]], SERIES[row]),
    ];
  });
  return {
    title: name,
    remark:
      adjustedP === null ? "not tested" : `adjusted ${pEquals(adjustedP)}`,
    description: `${name} is ${fromObserved} from the observed data and ${fromCoarsened} from the coarsened data.`,
    plot: {
      height: 70,
      x: { domain: extent(both.flatMap(intervalOf), 0.05) },
      y: { axis: null, domain: [1.7, -0.5] },
      marks: [Plot.ruleX([observed.estimate], THRESHOLD), marks],
    },
  };
}

function intervalOf({ estimate, se }: EstimateWithErrors): number[] {
  return [-Z, Z].map((z) => estimate + z * (se ?? 0));
}

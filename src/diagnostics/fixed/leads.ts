import type { Lead, TestResult } from "../result.js";
import type { CumulativeResidualDetails } from "./cumulative-residual.js";
import type { WeightedPartitionDetails } from "./partition-tests.js";

const LEVEL = 0.05;

/** The term most worth adding, or else a covariate whose form looks wrong. */
export function fixedLeads(tests: readonly TestResult[]): Lead[] {
  const lead = termLead(tests) ?? formLead(tests);
  return lead ? [lead] : [];
}

function termLead(tests: readonly TestResult[]): Lead | undefined {
  const weighted = tests.find(({ id }) => id.endsWith("-weighted"));
  if (!weighted) return undefined;
  const { terms } = weighted.details as WeightedPartitionDetails;
  const [{ term, p }] = terms;
  if (p >= LEVEL) return undefined;
  const message =
    terms.length > 1
      ? `Try adding ${term}: of the ${terms.length} terms screened, it would improve the fit most.`
      : `Try adding ${term}: the residuals follow it.`;
  return { code: "term", term, message };
}

function formLead(tests: readonly TestResult[]): Lead | undefined {
  const test = tests.find(({ id }) => id === "cumulative-residual");
  if (!test || test.p >= LEVEL) return undefined;
  const { processes } = test.details as CumulativeResidualDetails;
  const [worst] = processes
    .filter(
      ({ over, p }) => over === "covariate" && p < LEVEL / processes.length,
    )
    .sort((a, b) => a.p - b.p);
  if (!worst) return undefined;
  const message = `The residuals drift along ${worst.label}. Try another form of it, such as a logarithm or a polynomial.`;
  return { code: "term", term: worst.label, message };
}

import { findTest, type Lead, type TestResult } from "../../result.js";
import { LEVEL } from "../../engine/verdict.js";

/** The term most worth adding, or else a covariate whose form looks wrong. */
export function fixedLeads(tests: readonly TestResult[]): Lead[] {
  const lead = termLead(tests) ?? formLead(tests);
  return lead ? [lead] : [];
}

function termLead(tests: readonly TestResult[]): Lead | undefined {
  // The weighted tests share one screen.
  const weighted =
    findTest(tests, "partition-covariate-weighted") ??
    findTest(tests, "partition-probability-weighted") ??
    findTest(tests, "partition-combined-weighted");
  if (!weighted) return undefined;
  const { terms } = weighted.details;
  const [{ term, p }] = terms;
  if (p > LEVEL) return undefined;
  const message =
    terms.length > 1
      ? `Try adding ${term}: of the ${terms.length} terms screened, it would improve the fit most.`
      : `Try adding ${term}: the residuals follow it.`;
  return { code: "term", term, message };
}

function formLead(tests: readonly TestResult[]): Lead | undefined {
  const test = findTest(tests, "cumulative-residual");
  if (!test || test.p > LEVEL) return undefined;
  const { processes } = test.details;
  const [worst] = processes
    .filter(
      ({ over, p }) => over === "covariate" && p <= LEVEL / processes.length,
    )
    .sort((a, b) => a.p - b.p);
  if (!worst) return undefined;
  const message = `The residuals drift along ${worst.label}. Try another form of it, such as a logarithm or a polynomial.`;
  return { code: "term", term: worst.label, message };
}

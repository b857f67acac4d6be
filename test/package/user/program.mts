// A user's program: it is type-checked, run in Node, and bundled for a page.
import { diagnose, fit, fitEach, InputError, quadrature } from "mixcheck";
import type { FitEachOptions, TestResult } from "mixcheck";
import { readTable } from "mixcheck/files";
import { htmlReport } from "mixcheck/report";
import { limit } from "mixcheck/study";

function nodesOf(test: TestResult): number | undefined {
  // @ts-expect-error Only the gradient test has nodes.
  void test.details.nodes;
  return test.id === "gradient" ? test.details.nodes : undefined;
}

interface Row {
  y: number;
  id: string;
}
interface Columns {
  y: Float64Array;
  id: string[];
}

export function fitTyped(data: Row[] | Columns): number {
  const options = { formula: "y ~ 1 + (1 | id)" };
  // @ts-expect-error A promise is not data.
  void (() => fit(Promise.resolve(data), options));
  return fit(data, options).logLik;
}

export async function analyse(csv: string): Promise<object> {
  const bytes = Uint8Array.from(csv, (letter) => letter.charCodeAt(0));
  const data = await readTable(bytes);
  const options = {
    formula: "outcome ~ treatment * time + (1 | id)",
    family: "binomial",
  } as const;
  const model = fit(data, options);
  const diagnosis = await diagnose(model, {
    tests: ["gradient"],
    bootstrap: 199,
    workers: 2,
    remedies: false,
  });

  const arms: string[] = [];
  const formula = "outcome ~ time + (1 | id)";
  const batch: FitEachOptions = { ...options, formula, by: "treatment" };
  for await (const record of fitEach(data, batch)) {
    if ("fit" in record) arms.push(record.by);
  }

  let refused = false;
  try {
    // @ts-expect-error The types know the families.
    await quadrature(data, { ...options, family: "binomal" });
  } catch (error) {
    refused = error instanceof InputError;
  }

  const { observed } = limit({
    schema: 1,
    design: { clusters: 100, size: 4, within: { t: "j" } },
    truth: {
      predictor: "0.25 * t + b",
      effects: { b: { law: "normal", sd: 1 } },
    },
    fit: { formula: "y ~ t + (1 | id)", family: "binomial" },
  });
  return {
    logLik: model.logLik,
    p: diagnosis.tests[0].p,
    nodes: nodesOf(diagnosis.tests[0]),
    plotted: htmlReport(diagnosis).includes("<svg"),
    arms: arms.sort(),
    refused,
    slope: observed.fixed[1].estimate,
  };
}

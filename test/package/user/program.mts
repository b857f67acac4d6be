// A user's program: it is type-checked, run in Node, and bundled for a page.
import { diagnose, fit, fitEach, InputError } from "mixcheck";
import { readTable } from "mixcheck/files";
import { quadrature } from "mixcheck/study";

export async function analyse(csv: string): Promise<object> {
  const data = await readTable(new TextEncoder().encode(csv));
  const options = {
    formula: "outcome ~ treatment * time + (1 | id)",
    family: "binomial",
  } as const;
  const model = fit(data, options);
  const { tests } = await diagnose(model, {
    tests: ["gradient"],
    bootstrap: 199,
    workers: 2,
    remedies: false,
  });

  const arms: string[] = [];
  const formula = "outcome ~ time + (1 | id)";
  const batch = { ...options, formula, by: "treatment" };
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
  return { logLik: model.logLik, p: tests[0].p, arms: arms.sort(), refused };
}

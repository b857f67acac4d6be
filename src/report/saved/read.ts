// Opens a result that was saved as JSON.
import * as z from "zod/mini";
import type { Diagnosis } from "../../diagnostics/result.js";
import { InputError } from "../../errors.js";
import { htmlReport } from "../html/index.js";
import { type Kind, kindOf, type Result, type Results } from "../result.js";
import { DETAILS, diagnosis } from "./diagnosis.js";
import { contrasts, fit } from "./fit.js";
import { inference } from "./inference.js";
import { plots } from "./plots.js";
import { limit, quadrature, study } from "./studies.js";
import { upgraded } from "./upgrade.js";

const SCHEMA = 1;

const SHAPES = {
  diagnosis,
  quadrature,
  study,
  limit,
  fit: z.object({ fit, contrasts, inference, plots }),
};

/**
 * Fails to compile if a result's type allows a value that its schema refuses.
 */
type Shapes = {
  [K in Kind]: Results[K] extends z.input<(typeof SHAPES)[K]>
    ? z.ZodMiniType
    : never;
};

/**
 * Opens a result that was saved as JSON.
 *
 * @param json The text of the saved result.
 * @throws InputError unless the text is a complete result that can be reported.
 * @example
 * import { fit } from "mixcheck";
 * import { readResult, textReport } from "mixcheck/report";
 * import { readTable } from "mixcheck/files";
 * import { readFile } from "node:fs/promises";
 *
 * const data = await readTable(await readFile("examples/data/toenail.csv"));
 * const formula = "outcome ~ time + (1 | id)";
 * const model = fit(data, { formula, family: "binomial" });
 * const saved = JSON.stringify({ schema: 1, fit: model, contrasts: [] });
 * console.log(textReport(readResult(saved)));
 */
export function readResult(json: string): Result {
  const value = parse(json.replace(/^\uFEFF/, ""));
  const kind = kindOfSaved(value);
  checkShape((SHAPES satisfies Shapes)[kind], value, []);
  if (kind === "diagnosis") checkDetails(value as Diagnosis);
  try {
    htmlReport(value as Result);
  } catch (cause) {
    throw new InputError("This result is damaged: its parts do not agree.", {
      cause,
    });
  }
  return upgraded(value as Result);
}

function parse(json: string): object {
  try {
    return Object(JSON.parse(json));
  } catch (cause) {
    throw new InputError(whyNotJson(json.trim()), { cause });
  }
}

function whyNotJson(text: string): string {
  if (text === "") return "The file is empty.";
  if (!text.startsWith("{")) {
    return "The file is not JSON. A result is saved with --json.";
  }
  if (!/^\{.*\}\r?\n\{/.test(text)) {
    return "The file's JSON is cut short or damaged.";
  }
  return "The file has a record on each line, not one result. Save one line of a batch, or give a study's runs to mixcheck merge --json.";
}

function kindOfSaved(value: { schema?: unknown }): Kind {
  const { schema } = value;
  if (typeof schema === "number" && schema > SCHEMA) {
    throw new InputError(
      `The file has schema ${schema}, so a newer mixcheck saved it. This version reads schema ${SCHEMA}.`,
    );
  }
  if ("truth" in value) {
    throw new InputError(
      "The file is a scenario, not a result. Run it with mixcheck study --json.",
    );
  }
  const kind = schema === SCHEMA && kindOf(value);
  if (kind) return kind;
  throw new InputError("The file is JSON, but not a result of mixcheck.");
}

function checkDetails({ tests }: Diagnosis): void {
  for (const [id, shape] of Object.entries(DETAILS)) {
    const i = tests.findIndex((test) => test.id === id);
    if (i >= 0) checkShape(shape, tests[i].details, ["tests", i, "details"]);
  }
}

function checkShape(
  shape: z.ZodMiniType,
  value: unknown,
  within: PropertyKey[],
): void {
  const [issue] = shape.safeParse(value).error?.issues ?? [];
  if (!issue) return;
  const place = z.core.toDotPath([...within, ...issue.path]);
  throw new InputError(
    `This result is damaged: ${place} is missing or of the wrong type.`,
  );
}

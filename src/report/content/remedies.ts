// Compares the original fit with its remedies, in one column each.
import type { Diagnosis, Remedy } from "../../diagnostics/result.js";
import type { Coefficient } from "../../fit/result.js";
import { asFlags } from "../command-line.js";
import { commonFormat, decimals, pValue } from "../../format.js";
import {
  facts,
  grid,
  list,
  numberColumns,
  type Section,
  section,
  textColumns,
} from "./blocks.js";
import { cautionAbout } from "./model.js";

/** The original model, or a remedy. */
export type Candidate = Pick<Remedy, "fit" | "contrasts">;

export function remedySection(diagnosis: Diagnosis): Section[] {
  const { remedies, fit: original } = diagnosis;
  if (remedies.length === 0) return [];
  const letters = remedies.map((_, i) => String.fromCharCode(65 + i));
  const known = new Set(original.notes.map(({ message }) => message));
  return section(
    "Remedies: estimate (standard error) under each model",
    facts(
      remedies.map(({ label, change }, i) => [
        letters[i],
        `${label}: ${asFlags(change)}`,
      ]),
    ),
    grid(
      [...textColumns(""), ...numberColumns("Original", ...letters)],
      comparisonRows([diagnosis, ...remedies]),
    ),
    list(
      remedies.flatMap(({ fit }, i) =>
        fit.notes
          .filter(({ message }) => !known.has(message))
          .map(({ message }) => `${letters[i]}: ${message}`),
      ),
    ),
  );
}

function comparisonRows(candidates: readonly Candidate[]): string[][] {
  const fits = candidates.map(({ fit }) => fit);
  const names = new Set(fits.flatMap(({ fixed }) => fixed.map(nameOf)));
  // A restricted likelihood's AIC cannot be compared with the others.
  const aicOf = ({ aic, method }: Candidate["fit"]): string =>
    method === fits[fits.length - 1].method ? decimals(aic, 1) : "";
  const cautions = fits.map(cautionAbout);
  return [
    ["AIC", ...fits.map(aicOf)],
    ["Parameters", ...fits.map(({ df }) => String(df))],
    ...(cautions.some(Boolean) ? [["Caution", ...cautions]] : []),
    ...[...names].map((name) =>
      estimateRow(
        name,
        fits.map(({ fixed }) => fixed.find((each) => each.name === name)),
      ),
    ),
    ...candidates[0].contrasts.flatMap(({ name }, i) => {
      const contrasts = candidates.map((each) => each.contrasts.at(i));
      return [
        estimateRow(name, contrasts),
        ["  p", ...contrasts.map((contrast) => pValue(contrast?.p))],
      ];
    }),
  ];
}

const nameOf = ({ name }: Coefficient): string => name;

function estimateRow(
  name: string,
  versions: readonly (Coefficient | undefined)[],
): string[] {
  const format = commonFormat(
    versions.map((each) => each?.se),
    2,
  );
  const cell = ({ estimate, se, held }: Coefficient): string =>
    `${format(estimate)} (${held ? "held" : format(se)})`;
  return [name, ...versions.map((each) => (each ? cell(each) : ""))];
}

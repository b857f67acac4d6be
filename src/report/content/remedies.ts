// Compares the original fit with larger models, in one column each.
import type { Diagnosis, Remedy } from "../../diagnostics/result.js";
import type { Coefficient } from "../../fit/result.js";
import { asFlags } from "../command-line.js";
import { commonFormat, decimals, pValue } from "../../format.js";
import {
  type Block,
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
type Candidate = Pick<Remedy, "fit" | "contrasts">;

/** For a result of version 0.1.0, which has remedies in place of a repaired model. */
export function remedySection(diagnosis: Diagnosis): Section[] {
  const { remedies, repaired, fit: original } = diagnosis;
  if (repaired || remedies.length === 0) return [];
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
    comparisonGrid(
      ["Original", ...letters],
      [diagnosis, ...remedies],
      aicRow([original, ...remedies.map(({ fit }) => fit)]),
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

function aicRow(fits: readonly Candidate["fit"][]): string[] {
  // A restricted likelihood's AIC cannot be compared with the others.
  const aicOf = ({ aic, method }: Candidate["fit"]): string =>
    method === fits[fits.length - 1].method ? decimals(aic, 1) : "";
  return ["AIC", ...fits.map(aicOf)];
}

/** Estimates with their standard errors, under a first row that compares the fits. */
export function comparisonGrid(
  titles: readonly string[],
  candidates: readonly Candidate[],
  firstRow: readonly string[],
): Block {
  const fits = candidates.map(({ fit }) => fit);
  const names = new Set(fits.flatMap(({ fixed }) => fixed.map(nameOf)));
  const cautions = fits.map(cautionAbout);
  const rows = [
    firstRow,
    ["Parameters", ...fits.map(({ df }) => String(df))],
    ...(cautions.some(Boolean) ? [["Caution", ...cautions]] : []),
    ...[...names].map((name) =>
      estimateRow(
        name,
        fits.map(({ fixed }) => fixed.find((each) => each.name === name)),
      ),
    ),
    ...candidates[0].contrasts.flatMap(({ name }) => {
      const contrasts = candidates.map((each) =>
        each.contrasts.find((contrast) => contrast.name === name),
      );
      return [
        estimateRow(name, contrasts),
        ["  p", ...contrasts.map((contrast) => pValue(contrast?.p))],
      ];
    }),
  ];
  return grid([...textColumns(""), ...numberColumns(...titles)], rows);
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

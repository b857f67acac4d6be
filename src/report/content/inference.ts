// The tests of terms, the explained variance and the influential levels.
import type { Inference, LevelInfluence } from "../../fit/inference/result.js";
import { decimals, pValue, significant } from "../../format.js";
import { counted } from "../../wording.js";
import {
  facts,
  grid,
  numberColumns,
  paragraph,
  type Section,
  section,
  textColumns,
} from "./blocks.js";
import { degreesText } from "./coefficients.js";

/** It is left out where it would only repeat the tests of the coefficients. */
export function termSection({ terms, coefficients }: Inference): Section[] {
  const repeats = terms.every(({ df, p }) =>
    coefficients.some((each) => df === 1 && pValue(each.p) === pValue(p)),
  );
  if (repeats) return [];
  const isF = terms.some(({ denominatorDf }) => denominatorDf !== null);
  return section(
    "Tests of terms (type III)",
    grid(
      [
        ...textColumns(""),
        ...numberColumns(isF ? "F" : "Chi-square", "df", "Denominator df", "p"),
      ],
      terms.map(({ name, statistic, df, denominatorDf, p }) => [
        name,
        decimals(statistic, 2),
        String(df),
        degreesText(denominatorDf),
        pValue(p),
      ]),
    ),
  );
}

export function explainedSection({ r2, icc }: Inference): Section[] {
  if (!r2) return [];
  return section(
    "Explained variance",
    facts([
      ["Marginal R²", `${decimals(r2.marginal, 3)} (fixed effects)`],
      [
        "Conditional R²",
        `${decimals(r2.conditional, 3)} (fixed and random effects)`,
      ],
      ["ICC", `${decimals(icc, 3)} (adjusted for the fixed effects)`],
    ]),
  );
}

const LEVELS_SHOWN = 3;

export function influenceSection(inference: Inference): Section[] {
  const worst = inference.influence
    .flatMap(({ group, levels }) =>
      levels.slice(0, LEVELS_SHOWN).map((level) => ({ group, level })),
    )
    .sort((a, b) => b.level.cooksDistance - a.level.cooksDistance)
    .slice(0, LEVELS_SHOWN);
  return section(
    "Most influential levels",
    grid(
      [
        ...textColumns("Without"),
        ...numberColumns("Cook's distance"),
        ...textColumns("From", "Largest change"),
      ],
      worst.map(({ group, level }) => [
        `${group} ${level.name}`,
        significant(level.cooksDistance, 2),
        level.refitted ? "refit" : "one step",
        largestChange(level, inference),
      ]),
    ),
  );
}

function largestChange(
  { changes }: LevelInfluence,
  { coefficients }: Inference,
): string {
  const lost = changes.indexOf(null);
  if (lost >= 0) return `${coefficients[lost].name} cannot be estimated`;
  const shifts = coefficients.map(({ se }, j) =>
    se ? Math.abs(changes[j] ?? 0) / se : 0,
  );
  const j = shifts.indexOf(Math.max(...shifts));
  const { name, estimate } = coefficients[j];
  const without = estimate + (changes[j] ?? 0);
  return `${name}: ${significant(estimate, 3)} to ${significant(without, 3)} (${decimals(shifts[j], 2)} s.e.)`;
}

export function bootstrapIntervalSection({ bootstrap }: Inference): Section[] {
  if (!bootstrap) return [];
  const { replicates, failed, seed } = bootstrap;
  return section(
    "Bootstrap intervals",
    paragraph(
      `The intervals of effects (bootstrap-t) and of other parameters (percentile) come from ${counted(replicates, "refit")} with seed ${seed}, of which ${failed || "none"} failed.`,
    ),
  );
}

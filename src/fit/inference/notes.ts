// What a reader should know before quoting the numbers.
import { pEquals } from "../../format.js";
import { isLinear } from "../../model/kinds.js";
import type { Note } from "../../note.js";
import { counted, withCommas } from "../../wording.js";
import type { Estimate } from "../estimate.js";
import type { Inference } from "./result.js";

type Numbers = Omit<Inference, "notes">;

export function inferenceNotes(fit: Estimate, inference: Numbers): Note[] {
  const messages = {
    "few-clusters": inference.bootstrap ? [] : fewClusters(fit),
    "failed-refits": failedRefits(inference),
    "influential-level": influentialLevels(inference),
    "not-estimable": emptyCells(inference),
    "no-term-tests": heldCoefficients(fit),
  };
  return Object.entries(messages).flatMap(([code, each]) =>
    each.map((message) => ({ code, message })),
  );
}

/** With fewer levels, a 95% interval from the normal distribution covers about 93% or less. */
const FEW_CLUSTERS = 30;

function fewClusters({ model }: Estimate): string[] {
  const { group, factor } = model.random.blocks.reduce((fewest, block) =>
    block.factor.levels.length < fewest.factor.levels.length ? block : fewest,
  );
  const count = factor.levels.length;
  if (count >= FEW_CLUSTERS || model.specification.method === "reml") return [];
  const opening = `With only ${count} levels of ${group},`;
  return [
    isLinear(model)
      ? `${opening} maximum likelihood underestimates the variances, so intervals are too narrow and p-values too small. Use --method reml.`
      : `${opening} intervals may be too narrow and p-values too small. Use --intervals bootstrap.`,
  ];
}

/** If a larger share of the refits fails, those that remain may not be typical. */
const TOLERATED_FAILURES = 0.05;

function failedRefits({ bootstrap }: Numbers): string[] {
  if (!bootstrap?.failed) return [];
  const { failed, replicates } = bootstrap;
  const doubtful = failed > TOLERATED_FAILURES * replicates;
  return [
    `${withCommas(failed)} of ${counted(replicates, "refit")} for the bootstrap intervals failed and ${failed === 1 ? "was" : "were"} left out${doubtful ? ", so the intervals are in doubt" : ""}.`,
  ];
}

/** One sentence for each coefficient whose conclusion depends on a single level. */
function influentialLevels({ influence, coefficients }: Numbers): string[] {
  const flips = influence.flatMap(({ group, levels }) =>
    levels.flatMap(({ name, flipped }) =>
      flipped.map((flip) => ({ ...flip, level: `${group} ${name}` })),
    ),
  );
  return coefficients.flatMap(({ name, p }) => {
    const own = flips.filter((flip) => flip.name === name);
    if (p === null || own.length === 0) return [];
    const change = own[0].p > p ? "is no longer" : "becomes";
    const levels = own.map((flip) => `${flip.level} (${pEquals(flip.p)})`);
    return `${name} (${pEquals(p)}) ${change} significant without ${levels.join(", or without ")}.`;
  });
}

function emptyCells({ means }: Numbers): string[] {
  const terms = means
    .filter(({ levels }) => levels.some(({ estimable }) => !estimable))
    .map(({ term }) => term);
  return [...new Set(terms)].map(
    (term) =>
      `Some means of ${term} cannot be estimated, because they involve a combination of levels that has no rows.`,
  );
}

function heldCoefficients({ model: { fixed } }: Estimate): string[] {
  return fixed.names.length < fixed.allNames.length
    ? ["Terms are not tested while a fixed effect is held."]
    : [];
}

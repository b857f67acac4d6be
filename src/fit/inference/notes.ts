// What a reader should know before quoting the numbers.
import { pEquals } from "../../format.js";
import type { Note } from "../../note.js";
import { counted, listed, withCommas } from "../../wording.js";
import type { Estimate } from "../estimate.js";
import type { Inference } from "./result.js";
import { isLinear } from "./sampling.js";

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

function influentialLevels({ influence, coefficients }: Numbers): string[] {
  return influence.flatMap(({ group, levels }) =>
    levels.flatMap(({ name: level, flipped }) => {
      const changes = flipped.map(({ name, p }) => {
        const before = coefficients.find((each) => each.name === name)?.p ?? p;
        const change = p > before ? "is no longer" : "becomes";
        return `${name} ${change} significant (${pEquals(p)}, from ${pEquals(before)})`;
      });
      return changes.length > 0
        ? `Without ${group} ${level}, ${listed(changes)}.`
        : [];
    }),
  );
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

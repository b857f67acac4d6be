// Checks that a scenario's artificial sample exists and is not too large.
import { familiesWith } from "../../model/families/index.js";
import type { Model } from "../../model/model.js";
import { sum } from "../../numeric/vector.js";
import { quotedList, withCommas } from "../../wording.js";
import { refuseAt } from "../scenario/place.js";
import type { CheckedScenario } from "../scenario/schema.js";
import { CLUSTER, columnsOf, isDrawn, RESPONSE } from "../truth/design.js";
import type { Truth } from "../truth/truth.js";
import type { Kind } from "./artificial-sample.js";

const LARGEST_CLUSTER = 16;
const MAX_PATTERNS = 2 ** 19;
const MAX_EFFECTS = 3;

/** The families whose probability of a success is all there is to know of a row. */
const BINARY = familiesWith(
  ({ support, parameters }) =>
    support.kind === "successes" && parameters.length === 0,
);
const NEEDS = "limiting estimates need";

export function refuseScenario(scenario: CheckedScenario, truth: Truth): void {
  const { design, fit } = scenario;
  const size = [design.size].flat().find((n) => n > LARGEST_CLUSTER);
  if (size) {
    refuseAt(
      "design.size",
      `a cluster of ${size} rows has 2^${size} patterns; the limit is ${LARGEST_CLUSTER} rows.`,
    );
  }
  if (!fit.family || !BINARY.includes(fit.family)) {
    refuseAt("fit.family", `${NEEDS} ${quotedList(BINARY)}.`);
  }
  if ((fit.method ?? "ml") !== "ml") refuseAt("fit.method", `${NEEDS} "ml".`);
  if (!BINARY.includes(truth.family) || (scenario.truth.trials ?? 1) !== 1) {
    refuseAt("truth", `${NEEDS} a binary response.`);
  }
  for (const key of [
    "zeroInflation",
    "hurdle",
    "weights",
    "dispersion",
  ] as const) {
    const part = (["truth", "fit"] as const).find(
      (each) => scenario[each][key] !== undefined,
    );
    if (part) refuseAt(`${part}.${key}`, `${NEEDS} a model without it.`);
  }
  for (const { covariate, place } of columnsOf(design)) {
    if (isDrawn(covariate)) {
      refuseAt(place, `${NEEDS} fixed covariates; list its values.`);
    }
  }
  const { sources } = truth.effects;
  for (const { name, by } of sources) {
    if (by !== CLUSTER) {
      refuseAt(`truth.effects.${name}.by`, `${NEEDS} "${CLUSTER}".`);
    }
  }
  const chains = sources.filter(({ ar1 }) => ar1 !== undefined);
  if (sources.length > MAX_EFFECTS || chains.length > 1) {
    refuseAt(
      "truth.effects",
      `limiting estimates take at most ${MAX_EFFECTS} effects, and ar1 in one of them.`,
    );
  }
}

export function refuseModel({ response, random }: Model): void {
  if (response.name !== RESPONSE) {
    refuseAt("fit.formula", `${NEEDS} the response "${RESPONSE}" as it is.`);
  }
  if (random.blocks.some(({ group }) => group !== CLUSTER)) {
    refuseAt("fit.formula", `${NEEDS} random effects by "${CLUSTER}" alone.`);
  }
}

export function refuseKinds(kinds: readonly Kind[]): void {
  const patterns = sum(kinds.map(({ rows }) => 2 ** rows.length));
  if (patterns <= MAX_PATTERNS) return;
  refuseAt(
    "design",
    `its ${kinds.length} kinds of cluster have ${withCommas(patterns)} patterns; the limit is ${withCommas(MAX_PATTERNS)}.`,
  );
}

// Lin's (1997) one-sided score test that an added random effect has variance 0.
import type { Estimate } from "../../../../fit/estimate.js";
import type { Random } from "../../../../numeric/random.js";
import { missingEffects } from "./covariates.js";
import { clustersToDraw, type Score, ScoreTests } from "./scores.js";
import { type Diagnostic, NEEDS_CLUSTERS } from "../../../engine/diagnostic.js";
import { holm } from "../../../engine/multiplicity.js";
import { rankingRule } from "../../../engine/ranking-fits.js";
import { passWork } from "../../../engine/work.js";

const ROUGH_DRAWS = 1000;
const ROUGH =
  "With clusters this large, the information is simulated only roughly.";

interface ComponentTest {
  /** The covariate of the added slope, or `1` for an added intercept. */
  term: string;
  /** The nonlinear parameter that would vary; null in other models. */
  parameter: string | null;
  z: number;
  /** The one-sided p-value. */
  p: number;
  /** The p-value adjusted for the number of candidates by Holm's method. */
  adjustedP: number;
}

export interface VarianceComponentDetails {
  best: ComponentTest;
  /** Every candidate, in decreasing order of z. */
  candidates: ComponentTest[];
}

export const varianceComponent: Diagnostic<
  "variance-component",
  VarianceComponentDetails
> = {
  id: "variance-component",
  part: "random",
  prepare(model) {
    if (!model.random.oneFactor) return NEEDS_CLUSTERS;
    const effects = missingEffects(model);
    if (effects.length === 0) {
      return {
        skip: "There is no random effect to add: no covariate varies within clusters without having a random slope.",
      };
    }
    const tests = new ScoreTests(
      model,
      effects.map(({ directions }) => directions),
    );
    const run = (fit: Estimate, random?: Random): Score[] =>
      fit.clusters
        ? tests.run(
            fit,
            random ? rankingRule(fit, fit.clusters) : fit.clusters.rule,
            random,
          )
        : [];
    return {
      measure({ ml }) {
        const zValues = run(ml)
          .map(({ z }) => z)
          .filter(Number.isFinite);
        return [zValues.length > 0 ? Math.max(...zValues) : NaN];
      },
      work: ({ ml }) => 2e5 + (2 + tests.directions.length) * passWork(ml),
      examine({ ml }, random) {
        const found = run(ml, random)
          .map((score, i) => ({
            term: effects[i].term,
            parameter: effects[i].parameter ?? null,
            z: score.z,
            p: score.p,
          }))
          .filter(({ z }) => Number.isFinite(z))
          .sort((a, b) => b.z - a.z);
        if (found.length === 0) {
          return {
            skip: "The data cannot tell an added random effect from the model's own variances.",
          };
        }
        const adjusted = holm(found.map(({ p }) => p));
        const candidates = found.map((test, i) => ({
          ...test,
          adjustedP: adjusted[i],
        }));
        const search =
          found.length > 1 ? `, Bonferroni over ${found.length}` : "";
        return {
          statistic: found[0].z,
          references: [
            {
              name: "asymptotic",
              p: Math.min(...adjusted),
              law: `one-sided normal with a skewness correction${search}`,
              caution: clustersToDraw(model) < ROUGH_DRAWS ? ROUGH : undefined,
            },
          ],
          details: { best: candidates[0], candidates },
        };
      },
    };
  },
};

// What the evidence points to when the random part is rejected.
import { ifPossible } from "../../../errors.js";
import { Random } from "../../../numeric/random.js";
import {
  type Score,
  ScoreTests,
} from "../../tests/random/variance-component/scores.js";
import type { Fits } from "../../engine/diagnostic.js";
import type { Settings } from "../../settings.js";
import type { Lead, TestResult } from "../../result.js";
import { LEVEL } from "../../engine/verdict.js";
import { coarsenedSupport, gradientSupport } from "./coarsening-evidence.js";
import { type Suspect, suspectsOf } from "./suspects.js";

const MAX_LEADS = 3;

interface Evidence {
  readonly suspect: Suspect;
  readonly score: Score;
}

/**
 * Every fault raises every score a little, and its own the most. So the
 * strongest is taken first, and the rest are judged by what it leaves over.
 */
export function randomLeads(
  { ml }: Fits,
  tests: readonly TestResult[],
  settings: Settings,
): Lead[] {
  const { model, clusters } = ml;
  if (!clusters) return [];
  const suspects = suspectsOf(model, settings);
  const gradient = gradientSupport(tests);
  const supportFor = ({ lead }: Suspect): string[] =>
    [
      lead.code === "shape" ? gradient : undefined,
      coarsenedSupport(lead, model, tests),
    ].filter((sentence) => sentence !== undefined);
  const leads: Lead[] = [];
  // Something is known to be wrong; only further faults have to outlast the search.
  const stands = (evidence: Evidence): boolean => {
    const expected =
      leads.length === 0 || supportFor(evidence.suspect).length > 0;
    return pValue(evidence) <= (expected ? LEVEL : LEVEL / suspects.length);
  };

  const scores = ifPossible(() =>
    new ScoreTests(model, suspects).run(ml, clusters.rule, new Random(0)),
  );
  let open = (scores ?? []).map((score, i) => ({
    suspect: suspects[i],
    score,
  }));
  while (leads.length < MAX_LEADS) {
    const best = strongest(open.filter(stands));
    if (!best) break;
    const { lead, above, below = above } = best.suspect;
    const sentences = [
      best.score.z > 0 ? above : below,
      ...supportFor(best.suspect),
    ];
    leads.push({ ...lead, message: sentences.join(" ") });
    // It widens the distribution of every other score, which then proves nothing.
    if (lead.code === "overdispersion") break;
    open = open
      .filter(
        ({ suspect }) => JSON.stringify(suspect.lead) !== JSON.stringify(lead),
      )
      .map(({ suspect, score }) => ({
        suspect,
        score: score.without(best.score),
      }));
  }
  if (!gradient || leads.some(({ code }) => code === "shape")) return leads;
  const caveat =
    leads.length > 0 ? " Another fault can have the same effect." : "";
  const message = `The distribution of the random effects may have another shape. ${gradient}${caveat}`;
  return [...leads, { code: "shape", message }];
}

function pValue({ suspect, score }: Evidence): number {
  return suspect.below ? 2 * score.tail(score.z > 0 ? 1 : -1) : score.tail(1);
}

function strongest(evidence: Evidence[]): Evidence | undefined {
  // Far out, the p-values underflow.
  return evidence.sort(
    (a, b) =>
      pValue(a) - pValue(b) || Math.abs(b.score.z) - Math.abs(a.score.z),
  )[0];
}

// The frequencies of the response's values, observed and simulated.
import type { Estimate } from "../../fit/estimate.js";
import { conditionalOf } from "../../model/conditional.js";
import { drawAround, simulateResponse } from "../../model/simulate.js";
import { isBinary } from "../../model/kinds.js";
import type { Random } from "../../numeric/random.js";
import { range } from "../../numeric/vector.js";
import { comparableGroups, levelMeans } from "../checks/groups.js";
import { binOf, sortedSample } from "./bins.js";
import { pointwise, quantileOf } from "./envelope.js";
import { simulationsFor } from "./residuals.js";
import type { Frequencies } from "./result.js";

const MAX_BINS = 24;
/** The bins at the ends also take this share of values, which lie beyond them. */
const TAIL = 0.004;

type Bins = Pick<Frequencies, "labels" | "edges"> & { cuts: number[] };

/**
 * `means` are the rows' means at one draw of the effects from their posterior. Given
 * that draw, the data and the simulated responses have the same distribution under a
 * true model, and the envelope is free of the variation between sets of effects.
 */
export function frequenciesOf(
  fit: Estimate,
  means: Float64Array,
  random: Random,
): Frequencies {
  const { model, theta, response } = fit;
  const { categories } = model.response;
  const { continuous } = model.family.support;
  const group = comparableGroups(model).at(0);
  const count = simulationsFor(fit);

  // Any model matches the share of ones, so the totals of the levels are compared.
  if (group && isBinary(model)) {
    const totalsOf = (values: Float64Array): Float64Array =>
      levelMeans(group, values).map((share, level) =>
        Math.round(share * group.sizes[level]),
      );
    const draw = (): Float64Array =>
      totalsOf(simulateResponse(model, theta, random));
    const totals = compare(totalsOf(response), draw, count, countBins);
    return { ...totals, group: group.name };
  }
  const conditional = conditionalOf(model, theta);
  const draw = (): Float64Array => drawAround(means, conditional, random);
  if (!categories) {
    return compare(response, draw, count, continuous ? evenBins : countBins);
  }
  return compare(response, draw, count, () => ({
    labels: [...categories.labels],
    cuts: categories.scores.slice(1),
  }));
}

function compare(
  observed: Float64Array,
  draw: () => Float64Array,
  simulations: number,
  binsFor: (from: number, to: number) => Bins,
): Frequencies {
  const samples = [observed, draw()].map(sortedSample);
  const { cuts, ...bins } = binsFor(
    Math.min(...samples.map((sorted) => quantileOf(sorted, TAIL))),
    Math.max(...samples.map((sorted) => quantileOf(sorted, 1 - TAIL))),
  );
  const edges = Float64Array.from(cuts);
  const tally = (values: Float64Array): Int32Array => {
    const counts = new Int32Array(edges.length + 1);
    for (let i = 0, n = values.length; i < n; i++) {
      counts[binOf(values[i], edges)]++;
    }
    return counts;
  };
  const simulated = range(simulations).map(() => tally(draw()));
  return { ...bins, ...pointwise(tally(observed), simulated) };
}

function evenBins(from: number, to: number): Bins {
  const width = (to - from) / MAX_BINS;
  const edges = range(MAX_BINS + 1).map((i) => from + i * width);
  return { edges, cuts: edges.slice(1, -1) };
}

/** Zero keeps a bin of its own. */
function countBins(from: number, to: number): Bins {
  const width = Math.ceil((to - from + 1) / MAX_BINS);
  const first = from === 0 ? 1 : from + width;
  const count = Math.max(Math.floor((to - first) / width) + 1, 1);
  const cuts = range(count).map((i) => first + i * width);
  const labels = [from, ...cuts].map((start, i) =>
    i === count ? `${start}+` : String(start),
  );
  return { labels, cuts };
}

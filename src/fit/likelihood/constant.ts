import type { Sample } from "../../../bindings/inputs.js";
import { layoutOf } from "../../model/clusters.js";
import type { Model } from "../../model/model.js";

/** The part of a response's log-likelihood that no parameter enters. */
export function responseConstant(model: Model, response: Float64Array): number {
  const { constant } = model.family;
  const { trials } = model.response;
  let total = 0;
  for (let row = 0, n = response.length; row < n; row++) {
    total += constant(response[row], trials[row]);
  }
  return total;
}

/** The same for a weighted sample. A subgroup's total counts once. */
export function sampleConstant(model: Model, sample: Sample): number {
  if (model.coarsening && model.coarsening.kind !== "total") return 0;
  const { constant } = model.family;
  const { design } = layoutOf(model);
  const { trials } = model.response;
  const { clusters, starts, responses, weights } = sample;
  const lastUnit = new Int32Array(design.subgroups?.length ?? 0).fill(-1);
  let total = 0;
  for (let unit = 0, n = clusters.length; unit < n; unit++) {
    const first = design.starts[clusters[unit]];
    for (let i = 0; i < starts[unit + 1] - starts[unit]; i++) {
      const row = design.rows[first + i];
      if (design.subgroups) {
        if (lastUnit[design.subgroups[row]] === unit) continue;
        lastUnit[design.subgroups[row]] = unit;
      }
      total +=
        weights[unit] * constant(responses[starts[unit] + i], trials[row]);
    }
  }
  return total;
}

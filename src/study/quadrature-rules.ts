// The rules that a quadrature study tries.
import { InputError } from "../errors.js";
import type { Model } from "../model/model.js";
import { specify } from "../model/options.js";
import {
  MIN_SNP_POINTS,
  MAX_NODES,
  refuseUnsupported,
} from "../model/support.js";
import type { Quadrature } from "./quadrature-task.js";

const DEFAULT_POINTS = [1, 3, 5, 7, 10, 15, 25, 50, 100];
/**
 * In several dimensions the default rules stop at this many nodes per cluster.
 */
const DEFAULT_NODES = 4_000;

/**
 * Lists the adaptive rules and then the plain ones, by ascending node count.
 */
export function chooseRules(
  model: Model,
  points: readonly number[] | number | string | undefined,
): Quadrature[] {
  refuseModel(model);
  const counts =
    points === undefined ? defaultCounts(model) : readCounts(model, points);
  return [true, false].flatMap((adaptive) =>
    counts.map((count) => ({ points: count, adaptive })),
  );
}

function refuseModel({ random, specification }: Model): void {
  if (!random.oneFactor) {
    throw new InputError(
      "A quadrature study needs a single grouping factor; nested and crossed factors are fitted by Laplace's approximation.",
    );
  }
  if (specification.method !== "ml") {
    throw new InputError(
      `A quadrature study needs --method ml; ${specification.method} uses no quadrature.`,
    );
  }
}

function defaultCounts({ random }: Model): number[] {
  const fewest = random.distribution.kind === "snp" ? MIN_SNP_POINTS : 1;
  return DEFAULT_POINTS.filter(
    (count) => count >= fewest && count ** random.dimension <= DEFAULT_NODES,
  );
}

function readCounts(
  model: Model,
  points: readonly number[] | number | string,
): number[] {
  const counts = String(points)
    .split(",")
    .map((item) => (item.trim() ? Number(item) : NaN));
  if (counts.some(Number.isNaN)) {
    throw new InputError(
      `--points takes node counts with commas between them, as in 1,5,25, not "${points}".`,
    );
  }
  for (const count of counts) {
    const specification = specify({ ...model.specification, points: count });
    refuseUnsupported({ ...model, specification });
    // A Gaussian fit ignores `points` and so does not check this limit, but the
    // study does use the nodes.
    if (count ** model.random.dimension <= MAX_NODES) continue;
    throw new InputError(
      `--points ${count} makes more than the limit of ${MAX_NODES} nodes.`,
    );
  }
  return [...new Set(counts)].sort((a, b) => a - b);
}

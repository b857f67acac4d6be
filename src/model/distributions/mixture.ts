import { apply, type Matrix, multiply } from "../../numeric/matrix.js";
import { Random } from "../../numeric/random.js";
import { ascendingOrder } from "../../numeric/sorted.js";
import { plus, range, sum } from "../../numeric/vector.js";
import type {
  EffectDistribution,
  DistributionStart,
  NormalFit,
} from "./distribution.js";

const STARTS_PER_COMPONENT = 4;

interface Mixture {
  weights: number[];
  means: Matrix;
}

/**
 * A mixture of normal components with a common covariance Λ Λ' and an overall
 * mean of 0. The shape parameters are the components' log weights and then
 * their means, all relative to those of the last component.
 */
export function mixtureDistribution(
  count: number,
  effects: readonly string[],
  group: string,
): EffectDistribution {
  const others = range(count - 1);

  function unpack(shape: readonly number[]): Mixture {
    const odds = [...shape.slice(0, count - 1), 0].map(Math.exp);
    const weights = odds.map((value) => value / sum(odds));
    const offsets = range(count).map((k) =>
      effects.map((_, i) => shape[count - 1 + k * effects.length + i] ?? 0),
    );
    const [centre] = multiply([weights], offsets);
    return {
      weights,
      means: offsets.map((offset) => plus(offset, centre, -1)),
    };
  }

  return {
    kind: "mixture",
    names: [
      ...others.map((k) => `weight${k + 1}(${group})`),
      ...others.flatMap((k) =>
        effects.map((effect) => `mean${k + 1}(${effect} | ${group})`),
      ),
    ],
    natural(shape, toUser) {
      const { weights, means } = unpack(shape);
      return [
        ...weights.slice(0, -1),
        ...means.slice(0, -1).flatMap((mean) => apply(toUser, mean)),
      ];
    },
    components(shape, factor) {
      const { weights, means } = unpack(shape);
      return means.map((shift, k) => ({
        logWeight: Math.log(weights[k]),
        factor,
        shift,
      }));
    },
    starts: (normal) => startsFor(count, normal),
    canonical(shape) {
      const { weights, means } = unpack(shape);
      const order = ascendingOrder(means.map(([first]) => first));
      if (order.every((k, place) => k === place)) return undefined;
      return pack({
        weights: order.map((k) => weights[k]),
        means: order.map((k) => means[k]),
      });
    },
  };
}

function pack({ weights, means }: Mixture): number[] {
  const last = weights.length - 1;
  return [
    ...weights.slice(0, last).map((weight) => Math.log(weight / weights[last])),
    ...means.slice(0, last).flatMap((mean) => plus(mean, means[last], -1)),
  ];
}

/**
 * The likelihood has several local maxima, so the starts vary widely. Each
 * ranks the predicted effects along a direction and splits them into groups of
 * random sizes. The seed is fixed, so that the fit is reproducible.
 */
function startsFor(
  count: number,
  { factor, predictions }: NormalFit,
): DistributionStart[] {
  const random = new Random(1);
  const dimension = factor.length;
  return range(STARTS_PER_COMPONENT * (count + dimension - 1)).map((start) => {
    const direction = factor.map((_, i) =>
      start < dimension ? Number(i === start) : random.normal(),
    );
    const projections = apply(predictions, direction);
    const ranked = ascendingOrder(projections);
    const shares = range(count).map(() =>
      start < dimension ? 1 : 0.05 + random.gamma(0.7),
    );
    const weights = shares.map((share) => share / sum(shares));
    const means = weights.map((weight, k) => {
      const middle = sum(weights.slice(0, k)) + weight / 2;
      const prediction =
        predictions[ranked[Math.floor(middle * ranked.length)]];
      // The predictions are shrunk towards 0, so they are spread out to make
      // the components start apart.
      const separation = 0.3 * (k - (count - 1) / 2);
      return prediction.map(
        (value, i) =>
          1.2 * value +
          separation *
            Math.sign(direction[i]) *
            Math.max(Math.abs(factor[i][i]), 0.3),
      );
    });
    return {
      shape: pack({ weights, means }),
      shrinkage: start % 2 === 0 ? 0.5 : 0.25,
    };
  });
}

import { Glm } from "../densities/glm";
import { Vector } from "../math/vector";

/**
 * Adds a block of nodes to the posterior means of ℓ'ⱼ, ℓ''ⱼ and ℓ'ⱼ ∂ℓ/∂b,
 * which are stored together for each row j of the cluster. They give the
 * marginal score and information for an offset. `glm` must have differentiated
 * the block.
 */
export function addRowMoments(
  glm: Glm,
  rows: i32,
  posterior: Vector,
  count: i32,
  out: Vector,
): void {
  const family = glm.family;
  for (let row = 0; row < rows; row++) {
    const moments = out.from(row * (2 + glm.dimension));
    glm.familySlopes(row, count);
    family.first.setProduct(family.first, posterior, count);
    moments[0] += family.first.sum(count);
    moments[1] += family.second.dot(posterior, count);
    for (let i = 0; i < glm.dimension; i++) {
      const effectScore = glm.scores[glm.parameterCount + i];
      moments[2 + i] += family.first.dot(effectScore, count);
    }
  }
}

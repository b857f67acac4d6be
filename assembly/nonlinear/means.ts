import { Design } from "../densities/design";
import { BLOCK, roundUpToPair, NodeMatrix } from "../math/block";
import { both, mul } from "../math/lanes";
import { Vector } from "../math/vector";
import { Program, PROGRAM_LANES } from "./program";

/**
 * Runs a program on some rows of a design, at `count` nodes for each row.
 * `onlyNodesChanged` says that nothing else has changed since its last run.
 */
export function runRows(
  program: Program,
  design: Design,
  predictors: Vector,
  firstRow: i32,
  rows: i32,
  nodes: NodeMatrix,
  count: i32,
  onlyNodesChanged: bool = false,
): Vector {
  for (let i = 0; i < program.parameters; i++) {
    if (onlyNodesChanged && !program.isMoving(i)) continue;
    const source = predictors.from(i * design.rows + firstRow);
    repeatRows(source, program.slot(i), rows, count);
  }
  for (let i = 0; !onlyNodesChanged && i < program.covariates; i++) {
    const source = design.extras.from(i * design.rows + firstRow);
    repeatRows(source, program.slot(program.parameters + i), rows, count);
  }
  for (let effect = 0; effect < design.effectCount; effect++) {
    const slot = program.slot(design.effectPredictors[effect]);
    const z = design.z(effect).from(firstRow);
    addEffect(z, nodes[effect], slot, rows, count);
  }
  return program.run(roundUpToPair(rows * count), count, onlyNodesChanged);
}

// In the next two functions the longer loop is the inner one, because a
// finite-difference stencil has only a few nodes.

function repeatRows(source: Vector, out: Vector, rows: i32, count: i32): void {
  if (count === 1) return out.copy(source, rows);
  if (count & 1 || count > 2 * rows) {
    for (let row = 0; row < rows; row++) {
      out.from(row * count).fill(source[row], count);
    }
    return;
  }
  for (let k = 0; k < count; k += 2) {
    for (let row = 0, at = k; row < rows; row++, at += count) {
      out.setPair(at, both(source[row]));
    }
  }
}

function addEffect(
  z: Vector,
  b: Vector,
  out: Vector,
  rows: i32,
  count: i32,
): void {
  if (count & 1 || count > 2 * rows) {
    for (let row = 0; row < rows; row++) {
      out.from(row * count).addScaled(z[row], b, count);
    }
    return;
  }
  for (let k = 0; k < count; k += 2) {
    const pair = b.pair(k);
    for (let row = 0, at = k; row < rows; row++, at += count) {
      out.addPair(at, mul(both(z[row]), pair));
    }
  }
}

/**
 * Adds Σₖ wₖ mean(row, bₖ) to `means` for every row of a design whose offsets
 * hold the whole fixed part. If `slopes` is given, the same average of the
 * mean's derivative in each predictor is added to it.
 */
export function averageMeans(
  program: Program,
  design: Design,
  nodes: Vector,
  weights: Vector,
  nodeCount: i32,
  means: Vector,
  slopes: Vector,
): void {
  const block = NodeMatrix.zeros(design.effectCount);
  for (let start = 0; start < nodeCount; start += BLOCK) {
    const count = min(BLOCK, nodeCount - start);
    const weight = weights.from(start);
    for (let i = 0; i < design.effectCount; i++) {
      block[i].copy(nodes.from(i * nodeCount + start), count);
    }
    const batch = PROGRAM_LANES / count;
    for (let first = 0; first < design.rows; first += batch) {
      const rows = min(batch, design.rows - first);
      const result = runRows(
        program,
        design,
        design.offsets,
        first,
        rows,
        block,
        count,
      );
      addAverages(result, weight, count, means.from(first), rows);
      if (!slopes.given) continue;
      program.reverse(rows * count, false);
      for (let i = 0; i < program.parameters; i++) {
        const out = slopes.from(i * design.rows + first);
        addAverages(program.adjoint(i), weight, count, out, rows);
      }
    }
  }
}

function addAverages(
  values: Vector,
  weights: Vector,
  count: i32,
  out: Vector,
  rows: i32,
): void {
  if (count === 1) return out.addScaled(weights[0], values, rows);
  for (let row = 0; row < rows; row++) {
    out[row] += values.from(row * count).dot(weights, count);
  }
}

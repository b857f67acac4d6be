// The module's exports. bindings/exports.ts states their types for TypeScript.
import { allocateZeros } from "./math/memory";

export * from "./exports/checks";
export * from "./exports/densities";
export * from "./exports/integral";
export * from "./exports/linear";
export * from "./exports/nonlinear";
export * from "./exports/simulation";
export * from "./exports/sparse";
export * from "./exports/tests";
export { patternProbabilities } from "./integral/patterns";
export { columnDot, orthogonalise, projectOut } from "./math/gram-schmidt";
export { averageMeans } from "./nonlinear/means";

/** Allocates zeroed bytes. A double can count more of them than an address. */
export function allocate(bytes: f64): usize {
  return allocateZeros(bytes as u64);
}

/** Releases everything ever allocated. */
export function reset(): void {
  heap.reset();
}

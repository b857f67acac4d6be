// The module's exports. bindings/exports.ts states their types for TypeScript.
export * from "./exports/checks";
export * from "./exports/densities";
export * from "./exports/integral";
export * from "./exports/linear";
export * from "./exports/nonlinear";
export * from "./exports/simulation";
export * from "./exports/sparse";
export * from "./exports/tests";
export { patternProbabilities } from "./integral/patterns";
export { allocate } from "./math/vector";
export { averageMeans } from "./nonlinear/means";

/** Releases everything ever allocated. */
export function reset(): void {
  heap.reset();
}

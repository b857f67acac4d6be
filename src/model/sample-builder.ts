import type { Sample } from "../../bindings/inputs.js";

/**
 * Builds a sample one unit at a time. A unit is a weighted response vector on
 * one cluster of the design.
 */
export class SampleBuilder {
  private readonly clusters: number[] = [];
  private readonly starts = [0];
  private readonly responses: number[] = [];
  private readonly weights: number[] = [];

  /** `cluster` is the index of a cluster in the layout's design. */
  add(cluster: number, responses: Iterable<number>, weight = 1): void {
    for (const response of responses) this.responses.push(response);
    this.clusters.push(cluster);
    this.starts.push(this.responses.length);
    this.weights.push(weight);
  }

  finish(): Sample {
    return {
      clusters: Int32Array.from(this.clusters),
      starts: Int32Array.from(this.starts),
      responses: Float64Array.from(this.responses),
      weights: Float64Array.from(this.weights),
    };
  }
}

// The plain data that the kernels take, and the functions that copy them into Wasm memory.
import type { Arena } from "./arena.js";
import {
  CORRELATIONS,
  type FamilyCode,
  familyNumber,
  type Operation,
  OPERATIONS,
  ZERO_MODELS,
} from "./codes.js";
import type { Ptr } from "./exports.js";

/** Columns over some rows; `predictorOf` says which linear predictor each enters. */
export interface PredictorColumns {
  readonly columns: readonly Float64Array[];
  readonly predictorOf: readonly number[];
}

/** The predictors that no random effect enters, or else the thresholds of `categories`. */
export interface KernelAuxiliary extends PredictorColumns {
  readonly offsets: readonly Float64Array[];
  /** The response's value in each ordered category. */
  readonly categories?: readonly number[];
}

const NO_AUXILIARY: KernelAuxiliary = {
  offsets: [],
  columns: [],
  predictorOf: [],
};

export interface KernelFamily {
  readonly code: FamilyCode;
  readonly zeros: (typeof ZERO_MODELS)[number];
}

/** The covariates of distinct clusters, row after row. */
export interface KernelDesign {
  /** The first row of each cluster, and then the number of rows. */
  readonly starts: Int32Array;
  /** Where each row is in the columns below, if they are not just these rows. */
  readonly rows?: Int32Array;
  /** One for each linear predictor. */
  readonly offsets: readonly Float64Array[];
  readonly fixed: PredictorColumns;
  readonly effects: PredictorColumns;
  /** Binomial trials, or the covariates of a program. */
  readonly extras: readonly Float64Array[];
  readonly subgroups?: Float64Array;
  readonly auxiliary?: KernelAuxiliary;
}

/** A sample of units. A unit is a vector of responses on a cluster of a design, with a weight. */
export interface Sample {
  readonly clusters: Int32Array;
  /** Where each unit's responses start. */
  readonly starts: Int32Array;
  readonly responses: Float64Array;
  readonly weights: Float64Array;
}

/** Operands are slots: parameters, then covariates, then earlier results. */
export type Instruction = readonly [Operation, left: number, right?: number];

export interface Program {
  readonly parameters: number;
  readonly covariates: number;
  readonly instructions: readonly Instruction[];
}

export type Density =
  | { kind: "logistic-intercept" }
  | { kind: "glm" | "any" | "total"; family: KernelFamily }
  | {
      kind: "normal" | "average" | "maximum";
      program: Program;
      /** With power variance, what is subtracted from log |mean|. */
      powerCentre: number | undefined;
      correlation: (typeof CORRELATIONS)[number];
    };

/** Nodes and weights for an expectation under the standard normal distribution. */
export interface Rule {
  readonly adaptive: boolean;
  /** Whether it is exact for a normal integrand, with its moments. */
  readonly closedForm?: boolean;
  /** For a product rule, the nodes of each axis. The first axis varies fastest. */
  readonly axisPoints?: number;
  /** One array for each dimension. */
  readonly nodes: readonly Float64Array[];
  readonly logWeights: Float64Array;
}

function largestCluster({ starts }: KernelDesign): number {
  let largest = 0;
  for (let i = 1, n = starts.length; i < n; i++) {
    largest = Math.max(largest, starts[i] - starts[i - 1]);
  }
  return largest;
}

/** Data that are sorted by cluster can be copied whole. */
function isEveryRow(rows: Int32Array, count: number): boolean {
  for (let i = 0; i < count; i++) if (rows[i] !== i) return false;
  return true;
}

export function uploadDesign(arena: Arena, design: KernelDesign): Ptr {
  const { starts, rows, offsets, fixed, effects, extras, subgroups } = design;
  const rowCount = starts[starts.length - 1];
  const reordered = rows && !isEveryRow(rows, offsets[0].length);
  const upload = (columns: readonly Float64Array[]): Ptr =>
    reordered ? arena.picked(columns, rows) : arena.columns(columns);
  const { auxiliary = NO_AUXILIARY } = design;
  const { categories } = auxiliary;
  const auxiliaryPtr = categories
    ? arena.wasm.createThresholds(
        rowCount,
        categories.length,
        arena.doubles(categories),
      )
    : arena.wasm.createAuxiliary(
        rowCount,
        auxiliary.offsets.length,
        upload(auxiliary.offsets),
        auxiliary.columns.length,
        upload(auxiliary.columns),
        arena.integers(auxiliary.predictorOf),
      );
  return arena.wasm.createDesign(
    rowCount,
    largestCluster(design),
    arena.integers(starts),
    offsets.length,
    upload(offsets),
    fixed.columns.length,
    upload(fixed.columns),
    arena.integers(fixed.predictorOf),
    effects.columns.length,
    upload(effects.columns),
    arena.integers(effects.predictorOf),
    extras.length > 0 ? upload(extras) : arena.zeros(rowCount),
    subgroups ? upload([subgroups]) : 0,
    auxiliaryPtr,
  );
}

export function uploadFamily(
  { wasm }: Arena,
  designPtr: Ptr,
  { code, zeros }: KernelFamily,
): Ptr {
  return wasm.createFamilyFor(
    designPtr,
    familyNumber(code),
    ZERO_MODELS.indexOf(zeros),
  );
}

export function uploadSample(arena: Arena, sample: Sample): Ptr {
  return arena.wasm.createSample(
    sample.clusters.length,
    arena.integers(sample.clusters),
    arena.integers(sample.starts),
    arena.doubles(sample.responses),
    arena.doubles(sample.weights),
  );
}

export function uploadProgram(arena: Arena, program: Program): Ptr {
  const { parameters, covariates, instructions } = program;
  const code: number[] = [];
  for (const [operation, left, right = -1] of instructions) {
    code.push(OPERATIONS.indexOf(operation), left, right);
  }
  const codePtr = arena.integers(code);
  return arena.wasm.createProgram(
    parameters,
    covariates,
    instructions.length,
    codePtr,
  );
}

export function uploadDensity(
  arena: Arena,
  density: Density,
  design: KernelDesign,
): Ptr {
  const { wasm } = arena;
  const designPtr = uploadDesign(arena, design);
  const subgroups =
    1 + (design.subgroups?.reduce((a, b) => Math.max(a, b)) ?? 0);
  if (density.kind === "logistic-intercept") {
    return wasm.createLogisticIntercept(designPtr);
  }
  if ("family" in density) {
    const family = uploadFamily(arena, designPtr, density.family);
    if (density.kind === "glm") return wasm.createGlm(designPtr, family);
    const totals = density.kind === "total";
    return wasm.createCoarsenedGlm(designPtr, family, totals, subgroups);
  }
  const { kind, program, powerCentre, correlation } = density;
  const rows = largestCluster(design);
  const errorsPtr = {
    normal: () => wasm.createObservedErrors(rows),
    average: () =>
      wasm.createAverageErrors(rows, subgroups, correlation !== "independent"),
    maximum: () => wasm.createMaximumErrors(rows, subgroups),
  }[kind]();
  return wasm.createNonlinearDensity(
    designPtr,
    uploadProgram(arena, program),
    errorsPtr,
    powerCentre !== undefined,
    powerCentre ?? 0,
    CORRELATIONS.indexOf(correlation),
  );
}

export function padded(
  values: Float64Array,
  length: number,
  filler: number,
): Float64Array {
  if (values.length === length) return values;
  const longer = new Float64Array(length).fill(filler);
  longer.set(values);
  return longer;
}

/** Repeats the last value where that makes the length even. */
export function inPairs(
  values: Float64Array,
  filler = values[values.length - 1],
): Float64Array {
  return padded(values, values.length + (values.length % 2), filler);
}

/** A closed form is exact only on a `normalIntegrand`. */
export function uploadRule(
  arena: Arena,
  rule: Rule,
  normalIntegrand: boolean,
): Ptr {
  const laplace = rule.adaptive && rule.logWeights.length === 1;
  const logWeights = laplace
    ? rule.logWeights
    : inPairs(rule.logWeights, -Infinity);
  return arena.wasm.createRule(
    rule.adaptive,
    normalIntegrand && rule.closedForm === true,
    logWeights.length,
    rule.axisPoints ?? 0,
    arena.columns(rule.nodes.map((nodes) => inPairs(nodes))),
    arena.doubles(logWeights),
  );
}

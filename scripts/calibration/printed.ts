// Rejection rates as the papers print them.
import type { TestId } from "mixcheck";

/** For each of a paper's statistics, the test and its p-value or component. */
type Columns = Record<string, [test: TestId, key: string]>;

export interface Paper {
  title: string;
  runs: number;
  columns: Columns;
  /** A rate is null where the paper prints none. */
  rows: [design: string, table: string, rates: (number | null)[]][];
  /** By design, why a printed rate is not reproduced. */
  reasons?: Record<string, string>;
}

const HUANG: Columns = {
  "t β₀": ["coarsened", "(Intercept)"],
  "t β₁": ["coarsened", "x"],
  "t β₂": ["coarsened", "t"],
  "t β₃": ["coarsened", "x:t"],
  "t σ₀": ["coarsened", "var((Intercept) | id)"],
  "T²": ["coarsened", "asymptotic"],
};

const ALONSO: Columns = {
  δd1: ["determinant-log", "asymptotic"],
  δd2: ["determinant", "asymptotic"],
  δdt: ["determinant-trace", "asymptotic"],
};

const KORRE: Columns = {
  S_HL: ["partition-probability", "asymptotic"],
  "S\\*_HL": ["partition-probability-weighted", "asymptotic"],
  S_T: ["partition-covariate", "asymptotic"],
  "S\\*_T": ["partition-covariate-weighted", "asymptotic"],
  S_PR: ["partition-combined", "asymptotic"],
  "S\\*_PR": ["partition-combined-weighted", "asymptotic"],
  S_x: ["cumulative-residual", "all covariates"],
  S_g: ["cumulative-residual", "fitted mean"],
};

const SCALE =
  "The paper's t compares standard deviations, and ours variances. On the paper's scale, ours agrees.";

export const PAPERS: Paper[] = [
  {
    title: "Alonso, Litière and Molenberghs (2008)",
    runs: 500,
    columns: ALONSO,
    reasons: {
      alonsoSlope:
        "Not known. The paper does not say how the two effects are correlated; here they are independent.",
    },
    rows: [
      ["alonso4", "2", [0.096, 0.054, 0.126]],
      ["alonso32", "2", [0.048, 0.044, 0.032]],
      ["twoPoint", "2", [0.716, 0.55, 0.858]],
      ["alonsoLognormal", "2", [0.476, 0.578, 0.868]],
      ["alonsoGroups", "3a", [0.74, 0.584, 0.926]],
      ["alonsoSlope", "3b", [0.356, 0.434, 0.38]],
      ["alonsoAr1", "3c", [0.852, 0.91, 0.938]],
    ],
  },
  {
    title: "Drikvandi, Verbeke and Molenberghs (2017)",
    runs: 1000,
    reasons: {
      drikvandi:
        "Not known. The paper's nine other sizes of δdt are 0.033 to 0.056.",
    },
    columns: {
      T: ["gradient", "published"],
      "T\\*": ["gradient", "adjusted"],
      δdt: ["determinant-trace", "asymptotic"],
      D: ["conditional", "asymptotic"],
      "T by bootstrap": ["gradient", "bootstrap"],
    },
    rows: [
      ["drikvandi", "1, 2", [0.001, 0.003, 0.08, 0.091, 0.047]],
      ["chiSquared", "1, 2", [0.018, 0.069, 0.094, 0.061, 0.772]],
      ["lognormal", "1, 2", [0.011, 0.075, 0.148, 0.064, 0.973]],
      ["f", "1, 2", [0.015, 0.113, 0.168, 0.051, 0.994]],
      ["chiSquared200", "1", [0.413, 0.684, 0.094, 0.07, null]],
    ],
  },
  {
    title: "Huang (2009)",
    runs: 300,
    columns: HUANG,
    reasons: { huang3: SCALE, small3: SCALE },
    rows: [
      ["huang1", "2", [0.04, 0.03, 0.05, 0.06, 0.72, 0.66]],
      ["huang2", "2", [0.7, 0.87, 0.07, 0.06, 0.06, 1]],
      ["huang3", "2", [0.61, 0.04, 0.76, 0.08, 0.19, 0.95]],
      ["huang4Quarters", "2", [0.22, 0.05, 0.05, 0.04, 0.64, 0.99]],
      ["huang5", "2", [0.03, 0.05, 0.05, 0.06, 0.04, 0.03]],
      ["small3", "3", [0.31, 0.05, 0.35, 0.04, 0.05, 0.49]],
    ],
  },
  {
    title: "Huang (2011)",
    runs: 200,
    reasons: {
      growthC3:
        "The paper's σ₁² is a multiple of σ², and ours is absolute. Both statistics depend on that choice.",
    },
    columns: {
      "t₁ β₁": ["coarsened", "Asym"],
      "t₁ β₂": ["coarsened", "xmid"],
      "t₁ β₃": ["coarsened", "scal"],
      "t₁ σ²": ["coarsened", "var(residual)"],
      "t₁ σ₁²": ["coarsened", "var(Asym | id)"],
      "F₁": ["coarsened", "asymptotic"],
      "F₂": ["coarsened-score", "asymptotic"],
    },
    rows: [
      ["growth", "2", [0.05, 0.05, 0.06, 0.04, 0.04, 0.04, 0.03]],
      ["growthC3", "2", [0.08, 0.09, 0.05, 0.86, 0.88, 0.78, 0.66]],
    ],
  },
  {
    title: "Korre and Vasdekis (2018)",
    runs: 500,
    columns: KORRE,
    reasons: {
      interactionA:
        "Not known. The paper does not state the variance, and its process rests on other estimates than ML.",
    },
    rows: [
      ["korre2a", "2", [0.064, 0.056, 0.052, 0.04, 0.048, 0.04, 0.082, 0.062]],
      ["korre2b", "2", [0.042, 0.028, 0.038, 0.032, null, null, 0.044, 0.052]],
      [
        "interactionA",
        "2",
        [0.168, 0.396, 0.404, 0.504, 0.42, 0.504, 0.318, 0.252],
      ],
      [
        "interactionB",
        "2",
        [0.55, 0.93, 0.728, 0.944, null, null, 0.328, 0.474],
      ],
      ["covariate", "2", [0.042, 0.456, 0.054, 0.468, null, null, 0.038, 0.05]],
      [
        "logarithm",
        "3",
        [0.484, 0.78, 0.586, 0.76, 0.478, 0.822, 0.626, 0.328],
      ],
      ["wrongGuess", "4", [null, 0.204, null, 0.194, null, null, null, null]],
      [
        "wrongRandom",
        "5",
        [0.148, 0.134, 0.188, 0.122, 0.094, 0.138, 0.102, 0.114],
      ],
    ],
  },
];

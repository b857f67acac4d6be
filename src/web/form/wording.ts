// What a form adds to the command's flags: labels, and lists to choose from.
import type { ReadOptions } from "../../data/options.js";
import type { DiagnoseOptions } from "../../diagnostics/options.js";
import { FAMILIES, FAMILY_NAMES } from "../../model/families/index.js";
import { LINK_NAMES, LINKS } from "../../model/families/links.js";
import type { FitOptions } from "../../model/options.js";

type Known = FitOptions & DiagnoseOptions & ReadOptions;

interface Wording<Value = string> {
  /** The field's label. By default it is the option's name. */
  readonly label?: string;
  /** Values with their labels. The empty one leaves the option out. */
  readonly choices?: { readonly [Choice in (Value & string) | ""]?: string };
  /** Replaces the flag's help. */
  readonly help?: string;
}

const WORDING: { readonly [Name in keyof Known]?: Wording<Known[Name]> } = {
  formula: { help: "In lme4's notation, or a nonlinear mean" },
  family: {
    choices: Object.fromEntries(
      FAMILY_NAMES.map((name, i) => [i > 0 ? name : "", FAMILIES[name].label]),
    ),
    help: "The kind of response",
  },
  link: {
    choices: {
      "": "the family's default",
      ...Object.fromEntries(
        LINK_NAMES.map((name) => [name, LINKS[name].label]),
      ),
    },
    help: "The scale on which effects add up",
  },
  coding: {
    label: "Coding of factors",
    choices: { "": "against the first level", sum: "effects that sum to zero" },
    help: "Ordered factors have polynomial contrasts",
  },
  method: {
    choices: {
      "": "maximum likelihood",
      reml: "REML",
      hl1: "h-likelihood, first order",
      hl2: "h-likelihood, second order",
    },
    help: "",
  },
  random: { label: "Random-effects distribution" },
  randomVariance: { label: "Variance by" },
  hold: { label: "Held parameters", help: "Kept at given values, as a=1,b=2" },
  start: {
    label: "Starting values",
    help: "For a nonlinear mean's parameters, as a=1,b=2",
  },
  param: { label: "Parameter formulas" },
  variance: {
    label: "Error variance",
    choices: { "": "constant", power: "a power of the mean" },
    help: "",
  },
  correlation: {
    label: "Error correlation",
    help: "Type ar1 or ar1(time): ar1 follows the order of the rows, and ar1(time) a column of times",
  },
  weights: {
    label: "Row weights",
    help: "A column, or arithmetic such as 1/v: trials or precisions",
  },
  dispersion: {
    label: "Dispersion by",
    help: "Terms of the log of the error variance, or of the family's own parameter, as ~ sex",
  },
  zeroInflation: {
    help: "For counts with extra zeros: ~ 1 for one chance of them, or terms, as ~ x",
  },
  hurdle: {
    help: "Models zeros apart from the other values: ~ 1 for one chance of them, or terms, as ~ x",
  },
  points: { label: "Quadrature nodes" },
  contrast: { label: "Contrasts" },
  means: { label: "Marginal means" },
  level: { label: "Confidence level", help: "Between 0 and 1 (default: 0.95)" },
  intervals: {
    choices: { "": "from standard errors", bootstrap: "from the bootstrap" },
    help: "",
  },
  sheet: { label: "Sheet to read" },
  tests: { help: "With none ticked, all that apply are run." },
  bootstrap: { label: "Bootstrap replicates" },
  coarsen: {
    label: "Coarsening",
    choices: {
      "": "to suit the family",
      any: "any",
      total: "total",
      average: "average",
      maximum: "maximum",
    },
    help: "Coarsened tests: what is kept of a subgroup",
  },
  candidate: { label: "Candidate term" },
  cut: {
    label: "Cut points",
    help: "Partition tests: where to cut a covariate, as age=40,60",
  },
  probabilities: {
    label: "Fitted means",
    choices: {
      "": "default",
      marginal: "marginal",
      zeger: "Zeger's approximation",
      fixed: "fixed part only",
    },
    help: "Partition tests: the fitted means to group by",
  },
  remedies: {
    label: "Fit repairs",
    help: "Tries larger models when this one is rejected",
  },
  decimal: {
    label: "Decimal mark",
    choices: { "": "detect", ".": "point, as in 1.5", ",": "comma, as in 1,5" },
    help: "",
  },
  skip: { label: "Lines to skip", help: "Above the header" },
  missing: { label: "Missing values" },
  fill: { label: "Fill down" },
  long: { label: "Wide to long" },
};

export function wordingOf(name: string): Wording {
  return WORDING[name as keyof Known] ?? {};
}

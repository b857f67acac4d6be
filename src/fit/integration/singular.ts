// Where a column of Λ is 0, its standardised effect does not enter the density, and
// a product rule repeats the same values along that axis. Three nodes there give
// the likelihood and its first two derivatives exactly.
import type { Rule } from "../../../bindings/inputs.js";
import { memoise } from "../../memoise.js";
import { gaussHermite } from "../../numeric/gauss-hermite.js";
import type { Matrix } from "../../numeric/matrix.js";
import { tensorProduct } from "../../numeric/rules.js";

const POINTS = 3;
/** The error of those nodes is of the sixth order in the column's entries. */
const NEGLIGIBLE_ENTRY = 0.005;

/** Each rule is built once, so that the kernel uploads it only once. */
const reducedRules = memoise<Rule, Map<string, Rule>>(() => new Map());

/** A product rule, with few nodes on the axes whose column of Λ is all but 0. */
export function reducedRule(rule: Rule, factor: Matrix): Rule {
  const { adaptive, axisPoints = 0, nodes, logWeights } = rule;
  const vanishing = nodes.map((_, axis) =>
    factor.every((row) => Math.abs(row[axis]) < NEGLIGIBLE_ENTRY),
  );
  if (axisPoints <= POINTS || !vanishing.includes(true)) return rule;
  const known = reducedRules(rule).get(vanishing.join());
  if (known) return known;
  // The first nodes run along the first axis, with the other axes at their first node.
  const ofOtherAxes = logWeights[0] * (1 - 1 / nodes.length);
  const full = {
    nodes: nodes[0].slice(0, axisPoints),
    logWeights: logWeights.slice(0, axisPoints).map((log) => log - ofOtherAxes),
  };
  const axes = vanishing.map((few) => (few ? gaussHermite(POINTS) : full));
  const reduced = { adaptive, ...tensorProduct(axes) };
  reducedRules(rule).set(vanishing.join(), reduced);
  return reduced;
}

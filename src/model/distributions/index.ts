import { InputError } from "../../errors.js";
import { didYouMean } from "../../wording.js";
import type { EffectDistribution } from "./distribution.js";
import { mixtureDistribution } from "./mixture.js";
import { snpDistribution } from "./snp.js";
import { normalDistribution, studentDistribution } from "./student.js";

const MAX_COMPONENTS = 6;
const MAX_SNP_DIMENSIONS = 4;

/**
 * Reads the option `random`. `effects` names the random effects, and `group`
 * their grouping factor.
 */
export function createDistribution(
  option: string,
  effects: readonly string[],
  group: string,
): EffectDistribution {
  if (option === "normal") return normalDistribution;
  const [, kind, text] = /^(mixture|snp|t):(.+)$/.exec(option) ?? [];
  const value = Number(text);
  const refuse = (reason: string): InputError =>
    new InputError(`--random ${option}: ${reason}`);
  switch (kind) {
    case "mixture":
      if (value === 1) return normalDistribution;
      if (Number.isInteger(value) && value > 1 && value <= MAX_COMPONENTS) {
        return mixtureDistribution(value, effects, group);
      }
      throw refuse(`a mixture has 1 to ${MAX_COMPONENTS} components.`);
    case "snp":
      if (value !== 1 && value !== 2) throw refuse("the order is 1 or 2.");
      if (effects.length <= MAX_SNP_DIMENSIONS) {
        return snpDistribution(value, effects.length, group);
      }
      throw refuse(
        `this distribution takes at most ${MAX_SNP_DIMENSIONS} random effects.`,
      );
    case "t":
      if (value > 2 && value <= 1000) return studentDistribution(value);
      throw refuse(
        "the degrees of freedom must be above 2, for a finite variance, and at most 1000.",
      );
    default: {
      const examples = ["normal", "mixture:2", "snp:1", "t:4"];
      throw refuse(
        `the distributions are normal, mixture:K, snp:K and t:DF.${didYouMean(String(option), examples)}`,
      );
    }
  }
}

// The command's flags in a message, as the arguments of mixcheck() in R.
import { FAMILY_NAMES } from "../../model/families/index.js";
import { LINK_NAMES } from "../../model/families/links.js";
import { optionOf } from "../../wording.js";
import {
  CONTRAST_FLAGS,
  INFERENCE_FLAGS,
  MODEL_FLAGS,
  POOL_FLAGS,
  TEST_FLAGS,
} from "../../report/flags.js";

const FLAGS = {
  ...MODEL_FLAGS,
  ...CONTRAST_FLAGS,
  ...INFERENCE_FLAGS,
  ...TEST_FLAGS,
  ...POOL_FLAGS,
};

/** The words that are a flag's value, and not the rest of its sentence. */
const CHOICES = new Set([
  ...FAMILY_NAMES,
  ...LINK_NAMES,
  ..."ml reml hl1 hl2 auto sum power ar1 mixture snp t".split(" "),
  ..."bootstrap average marginal zeger fixed".split(" "),
]);

/** A flag, and the word or the quoted text after it. */
const FLAG = /(?<![^ (])--(no-)?([a-z]+(?:-[a-z]+)*)(?: ("[^"]*"|[\w:-]+))?/g;

/** `--method reml` becomes `method = "reml"`, and `--no-plots` becomes `plots = FALSE`. */
export function flagsInR(text: string): string {
  return text.replace(FLAG, (whole, no, name: string, next = "") => {
    const option = optionOf(name);
    if (!Object.hasOwn(FLAGS, option)) return whole;
    const rest = next && ` ${next}`;
    if (no) return `${option} = FALSE${rest}`;
    if (/^"|^\d+$/.test(next)) return `${option} = ${next}`;
    const isChoice = CHOICES.has(next.split(":")[0]);
    return isChoice ? `${option} = "${next}"` : `\`${option}\`${rest}`;
  });
}

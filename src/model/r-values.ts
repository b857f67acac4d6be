// R's ways to write a family, a correlation or a variance function, with ours.
import { InputError } from "../errors.js";
import {
  FAMILY_ALIASES,
  FAMILY_NAMES,
  type FamilyName,
} from "./families/index.js";
import { LINK_NAMES } from "./families/links.js";

/** Other names of our families, in lower case and without punctuation. */
const SYNONYMS: Record<string, FamilyName> = {
  normal: "gaussian",
  bernoulli: "binomial",
  logistic: "binomial",
  nb: "negative-binomial",
  negbin: "negative-binomial",
  nbinom: "negative-binomial",
  negbinomial: "negative-binomial",
  t: "student",
  studentt: "student",
  clmm: "ordinal",
};

/** Families that have no likelihood, or that are written another way. */
const SUBSTITUTES: Record<string, string> = {
  quasipoisson:
    "It has no likelihood. Use --family nbinom1, whose variance is also a multiple of the mean.",
  quasibinomial:
    "It has no likelihood. Use --family beta-binomial for successes in trials, or --family beta for other proportions.",
  lognormal: "Write the response as log(y), with --family gaussian.",
  zigamma: 'Use --family gamma --hurdle "~ 1".',
};

const plain = (name: string): string =>
  name.toLowerCase().replace(/[-_.\s]/g, "");

const FAMILY_BY_PLAIN_NAME = new Map(
  [
    ...FAMILY_NAMES.map((name) => [name, name]),
    ...Object.entries({ ...FAMILY_ALIASES, ...SYNONYMS }),
  ].map(([name, family]) => [plain(name), family]),
);

/** For `truncated_poisson` or `binomial(link = "probit")`. */
function adviceOnFamily(text: string): string | undefined {
  if ([...FAMILY_NAMES, ...Object.keys(FAMILY_ALIASES)].includes(text)) {
    return undefined;
  }
  const [head, ...rest] = text.replace(/^\w+::/, "").split("(");
  const name = plain(head);
  if (Object.hasOwn(SUBSTITUTES, name)) return SUBSTITUTES[name];
  const [, inflated, truncated, base] =
    /^(?:(zeroinflated|zi)|(truncated|hurdle))?(.*)$/s.exec(name) ?? [];
  const family = FAMILY_BY_PLAIN_NAME.get(base);
  if (!family) return undefined;
  const link = /^\s*(?:link\s*=\s*)?["']?(\w+)/.exec(rest.join("("))?.[1];
  const flags = [
    `--family ${family}`,
    ...LINK_NAMES.filter((each) => each === link).map(
      (each) => `--link ${each}`,
    ),
    ...(inflated ? ['--zero-inflation "~ 1"'] : []),
    ...(truncated ? ['--hurdle "~ 1"'] : []),
  ];
  return `Use ${flags.join(" ")}.`;
}

/** For `corAR1()` or `corCAR1(form = ~ day | id)`. */
function adviceOnCorrelation(text: string): string | undefined {
  if (/^corCompSymm/i.test(text)) {
    return "A random intercept, (1 | group), already gives equal correlations.";
  }
  if (!/^(?:corC?AR1|corExp|car1|ou)\b/i.test(text)) return undefined;
  const column = /~\s*([\p{L}.][\p{L}\p{N}._]*)/u.exec(text)?.[1];
  return column === undefined && /^corAR1/i.test(text)
    ? "Use --correlation ar1, which follows the order of the rows."
    : `Use --correlation "ar1(${column ?? "time"})", which names the column of times.`;
}

/** For nlme's variance functions, which it takes as `weights`. */
function adviceOnVariance(text: string): string | undefined {
  const kind = /^var(Ident|Power|Exp|Fixed)(?:\(|$)/.exec(text)?.[1];
  if (!kind) return undefined;
  const column = /.*[~|]\s*([\p{L}.][\p{L}\p{N}._]*)/u.exec(text)?.[1];
  const x = column ?? "x";
  if (kind === "Fixed") return `Use --weights "1 / ${x}".`;
  if (kind === "Ident") return `Use --dispersion "~ factor(${x})".`;
  if (kind === "Exp") return `Use --dispersion "~ ${x}".`;
  return column === undefined || column === "fitted"
    ? "Use --variance power."
    : `Use --dispersion "~ log(${x})".`;
}

const ADVISERS = {
  family: adviceOnFamily,
  correlation: adviceOnCorrelation,
  variance: adviceOnVariance,
  // Without its brackets, such a value could be the name of a column.
  weights: (text: string) =>
    text.includes("(") ? adviceOnVariance(text) : undefined,
  coding: (text: string) =>
    /^contr\.(sum|treatment)$/
      .exec(text)?.[1]
      .replace(/.+/, "Use --coding $&."),
  random: (text: string) =>
    text.includes("|")
      ? 'Random terms go in the formula, as in "y ~ x + (1 | group)".'
      : undefined,
};

/** Refuses a value that is written as in R, and says how it is written here. */
export function refuseRValues(options: object): void {
  for (const [option, advise] of Object.entries(ADVISERS)) {
    const value: unknown = Reflect.get(options, option);
    const advice = typeof value === "string" && advise(value);
    if (!advice) continue;
    throw new InputError(`--${option} does not take "${value}". ${advice}`);
  }
}

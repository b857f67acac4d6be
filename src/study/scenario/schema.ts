// The format of a scenario file. Its descriptions go into the JSON Schema.
import * as z from "zod";
import { CHECK_CODES } from "../../diagnostics/checks/catalog.js";
import { TEST_IDS } from "../../diagnostics/engine/catalog.js";
import type { Settings } from "../../diagnostics/settings.js";
import type { ParameterKey } from "../../model/families/family.js";
import { FAMILIES, FAMILY_NAMES } from "../../model/families/index.js";
import { LINK_NAMES } from "../../model/families/links.js";
import type { FitOptions } from "../../model/options.js";
import { LIMITS } from "./limits.js";
import { strict } from "./problems.js";

const count = (least: number, most: number): z.ZodNumber =>
  z.int().min(least).max(most);
const number = z.number();
const positive = z.number().positive();
const degrees = z.number().min(0.01).max(1e6);
const correlation = z.number().gt(-1).lt(1);
const name = z.string().regex(/^[A-Za-z][A-Za-z0-9_]*$/, {
  error: "a name is a letter followed by letters, digits or _",
});
const family = z.enum(FAMILY_NAMES);
const link = z.enum(LINK_NAMES);
const familyParameters = Object.fromEntries(
  Object.values(FAMILIES).flatMap(({ parameters }) =>
    parameters.map(({ key }) => [key, positive.optional()]),
  ),
) as Record<ParameterKey, z.ZodOptional<z.ZodNumber>>;

const covariateDistribution = z.discriminatedUnion("law", [
  strict({ law: z.literal("uniform"), min: number, max: number }),
  strict({ law: z.literal("normal"), mean: number, sd: positive }),
  strict({ law: z.literal("lognormal"), meanlog: number, sdlog: positive }),
  strict({ law: z.literal("bernoulli"), p: z.number().gt(0).lt(1) }),
]);

const covariate = z
  .union([
    z.array(z.union([number, z.string()])).min(1),
    z.string(),
    covariateDistribution,
  ])
  .meta({
    id: "covariate",
    description:
      "A list of values, arithmetic in earlier columns, or a distribution.",
  });

const size = count(1, LIMITS.rows);

const design = strict({
  clusters: count(2, LIMITS.rows),
  size: z
    .union([size, z.array(size).min(1)])
    .describe("Rows in a cluster; the values of a list are used in rotation."),
  between: z
    .record(name, covariate)
    .default({})
    .describe("Covariates of a cluster. Their lists are crossed."),
  within: z
    .record(name, covariate)
    .default({})
    .describe("Covariates of a row. A list has a value for each j."),
}).describe("The rows: id is the cluster, j its row and n its size.");

const scale = {
  sd: z
    .number()
    .min(0)
    .describe("The distribution is scaled to mean 0 and this SD."),
  by: name
    .default("id")
    .describe(
      "The column over which the effect varies, or row for a value in each row.",
    ),
};

const effect = z.discriminatedUnion("law", [
  strict({
    law: z.literal("normal"),
    ...scale,
    ar1: correlation
      .optional()
      .describe(
        "The effect takes a new value in each row, with this correlation to the previous row's.",
      ),
    correlation: z
      .record(name, correlation)
      .optional()
      .describe("Correlations with earlier normal effects, by name."),
  }),
  strict({ law: z.literal("gamma"), shape: degrees, ...scale }),
  strict({ law: z.literal("chi-squared"), df: degrees, ...scale }),
  strict({ law: z.literal("lognormal"), sdlog: degrees.max(5), ...scale }),
  strict({ law: z.literal("f"), df1: degrees, df2: degrees.gt(4), ...scale }),
  strict({ law: z.literal("t"), df: degrees.gt(2), ...scale }),
  strict({ law: z.literal("power-function"), shape: degrees, ...scale }),
  strict({
    law: z.literal("two-point"),
    p: z
      .number()
      .gt(0)
      .lt(1)
      .default(0.5)
      .describe("The probability of the upper point."),
    ...scale,
  }),
  strict({
    law: z.literal("mixture"),
    components: z
      .array(strict({ weight: positive, mean: number, sd: positive }))
      .min(2)
      .max(10),
    ...scale,
  }),
]);

const arithmetic = z.union([z.string(), number]).optional();

const truth = strict({
  predictor: z
    .string()
    .describe("The mean on the link's scale, as arithmetic."),
  effects: z.record(name, effect),
  constants: z
    .record(name, number)
    .default({})
    .describe("Named numbers of the arithmetic, for a grid to vary."),
  family: family.optional().describe("Default: the fitted model's."),
  link: link.optional(),
  trials: z
    .union([count(1, 1e9), name])
    .optional()
    .describe(
      "The trials of a binomial or beta-binomial response: a number or a column. Default: 1.",
    ),
  residual: strict({
    ...familyParameters,
    power: number.optional(),
    ar1: correlation.optional(),
  })
    .default({})
    .describe("The family's own parameters, as a fit reports them."),
  thresholds: z
    .array(number)
    .min(1)
    .optional()
    .describe(
      "Of an ordinal response, ascending. Its categories are 1, 2, ...",
    ),
  dispersion: arithmetic.describe(
    "Added to the log of the family's dispersion parameter.",
  ),
  zeroInflation: arithmetic.describe(
    "The logit of the chance of an extra zero.",
  ),
  hurdle: arithmetic.describe(
    "The logit of the chance of a zero; the family gives the other values.",
  ),
  weights: arithmetic.describe(
    "Multiplies the precision of a continuous response.",
  ),
  time: z
    .string()
    .optional()
    .describe(
      "Errors are correlated by residual.ar1 to the power of their distance in this.",
    ),
}).describe("The model that makes the response, y.");

const values = z.union([z.record(z.string(), number), z.string()]);
const texts = z.union([z.string(), z.array(z.string())]);

const fit = strict({
  formula: z.string(),
  family: family.optional(),
  link: link.optional(),
  coding: z.enum(["treatment", "sum"]).optional(),
  points: z.union([z.int().min(1), z.literal("auto")]).optional(),
  method: z.enum(["ml", "reml", "hl1", "hl2"]).optional(),
  random: z
    .union([
      z.literal("normal"),
      z.templateLiteral([z.enum(["mixture", "snp", "t"]), ":", number], {
        error: "expected normal, mixture:K, snp:K or t:DF",
      }),
    ])
    .optional(),
  randomVariance: z.string().optional(),
  hold: values.optional(),
  start: values.optional(),
  param: texts.optional(),
  variance: z.enum(["constant", "power"]).optional(),
  correlation: z
    .union([
      z.enum(["independent", "ar1"]),
      z.templateLiteral(["ar1(", z.string(), ")"]),
    ])
    .optional(),
  weights: z.string().optional(),
  dispersion: z.string().optional(),
  zeroInflation: z.string().optional(),
  hurdle: z.string().optional(),
} satisfies Record<keyof FitOptions, z.ZodType>).describe(
  "The fitted model: the options of fit().",
);

const settings = {
  subgroups: z.int().min(1).optional(),
  subgroupSize: z.int().min(1).optional(),
  orderBy: z.string().optional(),
  coarsen: z.enum(["any", "total", "average", "maximum"]).optional(),
  candidate: z.string().optional(),
  cut: z
    .union([z.record(z.string(), z.array(number)), ...texts.options])
    .optional(),
  groups: z.int().min(2).optional(),
  probabilities: z.enum(["marginal", "zeger", "fixed"]).optional(),
} satisfies Record<keyof Settings, z.ZodType>;

const testIds = z.array(z.enum(TEST_IDS));

const diagnose = strict({
  tests: z
    .array(z.enum([...TEST_IDS, ...CHECK_CODES]))
    .optional()
    .describe("Tests and checks. Default: those of diagnose()."),
  findings: z
    .boolean()
    .optional()
    .describe("Whether to fit larger models to name the fault. Default: true."),
  bootstrap: z
    .union([z.literal("pooled"), count(0, LIMITS.bootstrap)])
    .default("pooled")
    .describe("Replicates in each run, or one per run, pooled over the runs."),
  references: z
    .union([z.boolean(), testIds])
    .default(true)
    .describe(
      "Whether, or for which tests, to use the reference distributions too.",
    ),
  ...settings,
}).describe("The tests and their settings, as for diagnose().");

const changes = z.record(z.string(), z.unknown());

export const SCENARIO = strict({
  $schema: z.string().optional(),
  schema: z.literal(1),
  description: z.string().optional(),
  design,
  truth,
  fit,
  diagnose: diagnose.prefault({}),
  runs: count(1, LIMITS.runs)
    .default(1000)
    .describe("The number of runs in each cell."),
  seed: z.int().default(1),
  level: z.number().gt(0).max(0.5).default(0.05),
  grid: z
    .record(
      z.string(),
      z.union([z.array(z.unknown()).min(1), z.record(z.string(), changes)]),
    )
    .default({})
    .describe(
      "Axes: a path with a list of values, or a name with labelled sets of changes.",
    ),
}).meta({ title: "mixcheck scenario" });

/** What a scenario file holds. */
export type Scenario = z.input<typeof SCENARIO>;
/** A validated scenario, with its defaults filled in. */
export type CheckedScenario = z.output<typeof SCENARIO>;
export type Design = CheckedScenario["design"];
export type Covariate = z.output<typeof covariate>;
export type Effect = z.output<typeof effect>;

export function jsonSchema(): object {
  return z.toJSONSchema(SCENARIO, { io: "input" });
}

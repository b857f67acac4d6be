// The list of all checks. Their codes are derived from it.
import type { Check } from "./check.js";
import { clusterSize } from "./fixed/cluster-size.js";
import { confounding } from "./fixed/confounding.js";
import { curvature } from "./fixed/curvature.js";
import { interaction } from "./fixed/interaction.js";
import { link } from "./fixed/link.js";
import { grouping } from "./random/grouping.js";
import { outlyingLevels } from "./random/outlying-levels.js";
import { shape } from "./random/shape.js";
import { slope } from "./random/slope.js";
import { variance } from "./random/variance.js";
import { heavyTails } from "./response/heavy-tails.js";
import { outlyingRows } from "./response/outlying-rows.js";
import { overdispersion } from "./response/overdispersion.js";
import { serialCorrelation } from "./response/serial-correlation.js";
import { skewness } from "./response/skewness.js";
import { underdispersion } from "./response/underdispersion.js";
import { unequalVariance } from "./response/unequal-variance.js";
import { zeroInflation } from "./response/zero-inflation.js";

const CATALOG = [
  overdispersion,
  underdispersion,
  zeroInflation,
  unequalVariance,
  skewness,
  heavyTails,
  outlyingRows,
  serialCorrelation,
  slope,
  grouping,
  variance,
  shape,
  outlyingLevels,
  curvature,
  interaction,
  link,
  confounding,
  clusterSize,
] as const;

/** The name of a check and of its fault, as it appears in `--tests` and in results. */
export type CheckCode = (typeof CATALOG)[number]["code"];

export const CHECKS: readonly Check<CheckCode>[] = CATALOG;

export const CHECK_CODES: readonly CheckCode[] = CHECKS.map(({ code }) => code);

// Whether our fit is the one that R has and, if not, why.
import { InputError } from "../../errors.js";
import type { FitResult } from "../../fit/result.js";
import { decimals } from "../../format.js";
import type { FitInR } from "./request.js";

/** In standard errors for the fixed effects, and as it stands for the log-likelihood. */
const TOLERANCE = 0.1;

interface Difference {
  readonly agrees: boolean;
  /** The largest difference in a fixed effect, in standard errors. */
  readonly shift: number;
  /** Our log-likelihood less R's; null where R leaves out constants. */
  readonly logLikGap: number | null;
}

export interface Agreement extends Difference {
  /** Whether the fits differ, and would agree with R's rule of integration. */
  readonly laplace: boolean;
  readonly message: string;
}

export function checkAgreement(
  ours: FitResult,
  theirs: FitInR,
  fitWith: (points: number) => FitResult,
): Agreement {
  const found = compare(ours, theirs);
  const { agrees, shift, logLikGap } = found;
  const doubt =
    (logLikGap ?? 0) > TOLERANCE
      ? "mixcheck's is the higher, so R's search may have stopped short."
      : "Check that both fits converged.";
  const { nodes, caveat = doubt } = theirs;
  const laplace =
    !agrees && nodes !== undefined && compare(fitWith(nodes), theirs).agrees;
  const sizes =
    `the largest difference in a fixed effect is ${size(shift)} standard errors` +
    (logLikGap === null
      ? ""
      : `, and that in log-likelihood is ${size(logLikGap)}`);
  const rule = nodes === 1 ? "Laplace's approximation" : `only ${nodes} nodes`;
  const reason = laplace
    ? `The reason is that R used ${rule}: with the same rule, the two agree.`
    : caveat;
  const message = agrees
    ? `mixcheck's fit agrees with R's: ${sizes}.`
    : `mixcheck's fit differs from R's: ${sizes}. ${reason} The results are for mixcheck's fit.`;
  return { ...found, laplace, message };
}

const size = (gap: number): string =>
  Math.abs(gap) < 0.01 ? "less than 0.01" : decimals(Math.abs(gap), 2);

function compare(ours: FitResult, theirs: FitInR): Difference {
  if (ours.df !== theirs.df || ours.fixed.length !== theirs.fixed.length) {
    throw new InputError(
      `R's model cannot be carried over: it has ${theirs.df} parameters, but ${ours.formula} has ${ours.df} here.`,
    );
  }
  const plain = (name: string): string => name.replaceAll("`", "");
  const byName = new Map(ours.fixed.map((each) => [plain(each.name), each]));
  const shifts = theirs.fixed.map(({ name, estimate }, i) => {
    const own = byName.get(plain(name)) ?? ours.fixed[i];
    // A coefficient that the data do not determine has no value to agree on.
    return own.se ? Math.abs(own.estimate - estimate) / own.se : 0;
  });
  const shift = Math.max(0, ...shifts);
  const logLikGap =
    theirs.logLik === undefined ? null : ours.logLik - theirs.logLik;
  const agrees = Math.max(shift, Math.abs(logLikGap ?? 0)) < TOLERANCE;
  return { agrees, shift, logLikGap };
}

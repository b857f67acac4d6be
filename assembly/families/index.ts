import { ComplementaryLogLog, Logit, Probit } from "./binomial";
import { Gaussian, InverseGamma, LogGamma } from "./continuous";
import { NegativeBinomial, Poisson } from "./counts";
import { Family } from "./family";

/** `code` is a position in FAMILY_CODES of bindings/codes.ts. */
export function createFamily(code: i32, capacity: i32): Family {
  switch (code) {
    case 0:
      return new Logit(capacity, false);
    case 1:
      return new Probit(capacity, false);
    case 2:
      return new ComplementaryLogLog(capacity, false);
    case 3:
      return new Poisson(capacity, false);
    case 4:
      return new NegativeBinomial(capacity);
    case 5:
      return new Gaussian(capacity, true);
    case 6:
      return new LogGamma(capacity, true);
    case 7:
      return new InverseGamma(capacity, true);
    default:
      // A trap is the only error that this module can raise.
      return unreachable();
  }
}

import { Beta, BetaBinomial } from "./beta";
import { ComplementaryLogLog, Logit, Probit } from "./binomial";
import { Gaussian, InverseGamma, LogGamma, LogGaussian } from "./continuous";
import { LinearNegativeBinomial, NegativeBinomial, Poisson } from "./counts";
import { Family } from "./family";
import { ComplementaryLogLogLink, Link, LogitLink, ProbitLink } from "./links";
import { CumulativeLink, CumulativeLogit } from "./ordinal";
import { Student } from "./student";
import { Hurdle, ZeroInflated } from "./zeros";

/** The positions in FAMILY_CODES of bindings/codes.ts. */
enum Code {
  Logit,
  Probit,
  Cloglog,
  Poisson,
  NegativeBinomial,
  Gaussian,
  LogGamma,
  InverseGamma,
  LogGaussian,
  Student,
  LinearNegativeBinomial,
  LogitBetaBinomial,
  ProbitBetaBinomial,
  CloglogBetaBinomial,
  LogitBeta,
  ProbitBeta,
  CloglogBeta,
  LogitOrdinal,
  ProbitOrdinal,
  CloglogOrdinal,
}

/** The positions in ZERO_MODELS of bindings/codes.ts. */
enum Zeros {
  None,
  Inflation,
  CountHurdle,
  ContinuousHurdle,
}

export function createFamily(code: i32, zeros: i32, capacity: i32): Family {
  const base = createBase(code, capacity);
  switch (zeros) {
    case Zeros.None:
      return base;
    case Zeros.Inflation:
      return new ZeroInflated(base, createBase(code, capacity));
    case Zeros.CountHurdle:
      return new Hurdle(base, createBase(code, capacity));
    case Zeros.ContinuousHurdle:
      return new Hurdle(base, null);
    default:
      return unreachable();
  }
}

function createBase(code: i32, capacity: i32): Family {
  switch (code) {
    case Code.Logit:
      return new Logit(capacity);
    case Code.Probit:
      return new Probit(capacity);
    case Code.Cloglog:
      return new ComplementaryLogLog(capacity);
    case Code.Poisson:
      return new Poisson(capacity);
    case Code.NegativeBinomial:
      return new NegativeBinomial(capacity);
    case Code.Gaussian:
      return new Gaussian(capacity);
    case Code.LogGamma:
      return new LogGamma(capacity);
    case Code.InverseGamma:
      return new InverseGamma(capacity);
    case Code.LogGaussian:
      return new LogGaussian(capacity);
    case Code.Student:
      return new Student(capacity);
    case Code.LinearNegativeBinomial:
      return new LinearNegativeBinomial(capacity);
    case Code.LogitBetaBinomial:
    case Code.ProbitBetaBinomial:
    case Code.CloglogBetaBinomial:
      return new BetaBinomial(
        capacity,
        createLink(code - Code.LogitBetaBinomial),
      );
    case Code.LogitBeta:
    case Code.ProbitBeta:
    case Code.CloglogBeta:
      return new Beta(capacity, createLink(code - Code.LogitBeta));
    case Code.LogitOrdinal:
      return new CumulativeLogit(capacity);
    case Code.ProbitOrdinal:
    case Code.CloglogOrdinal: {
      const link = code - Code.LogitOrdinal;
      return new CumulativeLink(capacity, createLink(link), createLink(link));
    }
    default:
      // A trap is the only error that this module can raise.
      return unreachable();
  }
}

/** Every family of a probability lists its links in the binomial's order. */
function createLink(link: i32): Link {
  if (link === Code.Logit) return new LogitLink();
  if (link === Code.Probit) return new ProbitLink();
  return new ComplementaryLogLogLink();
}

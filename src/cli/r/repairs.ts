// A change of options, as the R call that fits the changed model.
import type { Table } from "../../data/table.js";
import { groupingsOf } from "../../formula/groups.js";
import { parseFormula } from "../../formula/parse.js";
import { deparse } from "../../formula/syntax.js";
import { expandTerms } from "../../formula/terms.js";
import { FAMILIES, FAMILY_ALIASES } from "../../model/families/index.js";
import { type Specification, specify } from "../../model/options.js";
import { type Arguments, callOf, inR } from "./code.js";
import { lmeArguments } from "./lme.js";
import type { CallInR, Request } from "./request.js";

/** The arguments that choose the rows and the coding, which all the packages share. */
const SHARED = ["data", "subset", "na.action", "contrasts"];

/**
 * The model's own function is kept where it will do. Where no package of R's has
 * the model, the call is one of `mixcheck()`.
 */
export function repairCall(
  change: object,
  { options, call }: Request,
  table: Table,
): string {
  const after = specify({ ...options, ...change });
  const changed = Object.keys(change);
  const fitters = call.fitter.endsWith("lme")
    ? [withLme, withGlmmTmb]
    : [withSameFitter, withGlmmTmb, withLme];
  const shared = sharedArguments(options.formula, after.formula, call);
  const context = { after, changed, table, call, shared };
  const inPackages =
    after.random === "normal" && after.randomVariance === undefined;
  for (const fitter of inPackages ? fitters : []) {
    const written = fitter(context);
    if (written) return written;
  }
  const values = Object.entries(change).map(([name, value]) => [
    name,
    JSON.stringify(value),
  ]);
  return callOf("mixcheck", [call.model], Object.fromEntries(values));
}

interface Context {
  readonly after: Specification;
  readonly changed: readonly string[];
  readonly table: Table;
  readonly call: CallInR;
  readonly shared: Arguments;
}

function withSameFitter({
  after,
  changed,
  call,
  shared,
}: Context): string | undefined {
  const ordinal = FAMILIES[after.family].support.kind === "categories";
  const free = ordinal ? ["formula", "link"] : ["formula"];
  if (!changed.every((name) => free.includes(name))) return undefined;
  const { bars } = expandTerms(parseFormula(after.formula).right);
  const oneIntercept =
    bars.length === 1 &&
    deparse(bars[0].left) === "1" &&
    groupingsOf(bars[0].right).length === 1;
  return callOf(call.fitter, [inR(after.formula, call)], {
    ...call.arguments,
    ...shared,
    // The formula now holds the offset, and may have other parameters.
    ...{ formula: undefined, offset: undefined, start: undefined },
    // R has quadrature for a single random intercept only.
    ...(!oneIntercept && { nAGQ: undefined }),
    ...(ordinal && { link: `"${after.link}"` }),
    // Without its matrix code, clmm fits the log-log link in place of this one.
    ...(ordinal &&
      after.link === "cloglog" && {
        nAGQ: undefined,
        control: "ordinal::clmm.control(useMatrix = TRUE)",
      }),
  });
}

function withGlmmTmb({ after, call, shared }: Context): string | undefined {
  const { support } = FAMILIES[after.family];
  const possible =
    after.correlation === "independent" &&
    after.variance === "constant" &&
    Object.keys(after.hold).length === 0 &&
    support.kind !== "categories" &&
    (after.weights === undefined || support.kind === "successes");
  if (!possible) return undefined;
  const write = (text?: string): string | undefined => text && inR(text, call);
  return callOf("glmmTMB::glmmTMB", [inR(after.formula, call)], {
    ...shared,
    family: `${familyInGlmmTmb(after)}(link = "${after.link}")`,
    ziformula: write(after.zeroInflation ?? after.hurdle),
    dispformula: write(after.dispersion),
    weights: write(after.weights),
    REML: usesReml(after) ? "TRUE" : undefined,
  });
}

function familyInGlmmTmb({ family, hurdle }: Specification): string {
  const aliases = Object.entries(FAMILY_ALIASES);
  const name = aliases.find(([, own]) => own === family)?.[0] ?? family;
  const { kind } = FAMILIES[family].support;
  if (hurdle && kind === "counts") return `glmmTMB::truncated_${name}`;
  if (hurdle && kind === "positive") return `glmmTMB::zi${name}`;
  return /^(?:gaussian|binomial|poisson|Gamma)$/.test(name)
    ? name
    : `glmmTMB::${name}`;
}

function withLme({ after, table, call, shared }: Context): string | undefined {
  const own =
    hasNormalErrors(after) &&
    lmeArguments(after, table, (text) => inR(text, call));
  if (!own) return undefined;
  const { fixed = "", ...others } = own;
  return callOf("nlme::lme", [fixed], {
    ...shared,
    ...others,
    method: usesReml(after) ? undefined : '"ML"',
    "na.action": shared["na.action"] ?? (call.incomplete && "na.omit"),
    // Without it, lme() stops where lmer() would report a singular fit.
    control:
      call.arguments.control && call.fitter.endsWith("lme")
        ? call.arguments.control
        : "list(msMaxIter = 200, returnObject = TRUE)",
  });
}

const hasNormalErrors = ({ family, link }: Specification): boolean =>
  FAMILIES[family].normal === true && link === "identity";

const usesReml = (options: Specification): boolean =>
  options.method === "reml" &&
  options.variance === "constant" &&
  hasNormalErrors(options);

function sharedArguments(
  before: string,
  after: string,
  call: CallInR,
): Arguments {
  const shared = Object.fromEntries(
    SHARED.map((name) => [name, call.arguments[name]]),
  );
  // R would take a new mean or basis from the incomplete rows too.
  const summaries = after.match(/\b(?:ave|bs|ns|poly)\([^)]*/g) ?? [];
  if (!call.incomplete || summaries.every((each) => before.includes(each))) {
    return shared;
  }
  const names = callOf(
    "c",
    call.incomplete.map((name) => JSON.stringify(name)),
  );
  return { ...shared, data: `na.omit(${shared.data}[${names}])` };
}

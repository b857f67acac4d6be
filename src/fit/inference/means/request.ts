// Reads the option `means`: "a", "a:b", "a | b" or "a | time=0,12".
import { InputError } from "../../../errors.js";
import type { Design } from "../../../formula/design.js";
import { namesIn, spell } from "../../../formula/syntax.js";
import type { Model } from "../../../model/model.js";
import type { Predictor } from "../../../model/predictor.js";
import { didYouMean, quotedList, withCommas } from "../../../wording.js";
import { axesOf, type Axis, numberAxis } from "./grid.js";

/** The means that are asked of one linear predictor. */
export interface MeansRequest {
  readonly predictor: Predictor;
  /** The whole grid, which the next two are part of. */
  readonly axes: readonly Axis[];
  readonly compared: readonly Axis[];
  readonly by: readonly Axis[];
}

/** A name in the request, with the values that follow its `=`. */
interface Item {
  readonly name: string;
  readonly values: number[] | undefined;
}

const MAX_PAIRS = 2000;

/** A nonlinear model has one request for each parameter that depends on the factors. */
export function readMeans(text: string, model: Model): MeansRequest[] {
  const [compared, by] = parseRequest(text, model);
  const grids = model.predictors.map((predictor) => ({
    predictor,
    axes: axesOf(predictor.design, model.table),
  }));
  const known = grids.flatMap(({ axes }) => axes.map(({ name }) => name));
  for (const { name } of [...compared, ...by]) refuseUnknownName(name, known);

  const requests = grids.flatMap(({ predictor, axes: own }) => {
    const axes = own.map((axis) => {
      const item = [...compared, ...by].find(({ name }) => name === axis.name);
      return item?.values
        ? atValues(axis, item.values, predictor.design)
        : axis;
    });
    const find = (items: readonly Item[]): Axis[] =>
      items.flatMap((item) => axes.filter(({ name }) => name === item.name));
    const request = { predictor, axes, compared: find(compared), by: find(by) };
    return request.compared.length === compared.length ? [request] : [];
  });
  if (requests.length === 0) {
    throw new InputError(
      `--means "${text}": no parameter depends on all of these. Ask for each by itself.`,
    );
  }
  for (const request of requests) checkSize(text, request);
  return requests;
}

/** The items before and after the bar. */
function parseRequest(text: string, model: Model): [Item[], Item[]] {
  const usage = new InputError(
    `--means takes factors, as in "a", "a:b", "a | b" or "a | time=0,12", not ${JSON.stringify(text)}.`,
  );
  if (typeof text !== "string") throw usage;
  if (model.table.has(text)) return [[{ name: text, values: undefined }], []];
  const sides = splitOutside(text.replace(/^\s*~/, ""), "|").map((side) =>
    splitOutside(side, ":*+").map((part) => {
      const [name, list, ...rest] = splitOutside(part, "=");
      const values = list?.split(",").map((each) => Number(each.trim() || NaN));
      if (!name || rest.length > 0 || values?.some((x) => !isFinite(x))) {
        throw usage;
      }
      return { name: columnOf(name, model), values };
    }),
  );
  const names = sides.flat().map(({ name }) => name);
  if (sides.length > 2 || new Set(names).size < names.length) throw usage;
  return [sides[0], sides[1] ?? []];
}

/** Splits at the marks that are in neither parentheses nor backticks. */
function splitOutside(text: string, marks: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const [token] of text.matchAll(/`[^`]*`|[^]/g)) {
    depth += Number(token === "(") - Number(token === ")");
    if (depth === 0 && marks.includes(token)) parts.push("");
    else parts[parts.length - 1] += token;
  }
  return parts.map((part) => part.trim());
}

/** A column may be named as the formula writes it: `factor(dose)` stands for `dose`. */
function columnOf(name: string, { predictors, table }: Model): string {
  const compact = (label: string): string => label.replaceAll(" ", "");
  const variable = predictors
    .flatMap(({ design }) => design.variables)
    .find(({ label }) => compact(label) === compact(name));
  const columns = variable
    ? namesIn(variable.expression).filter((each) => table.has(each))
    : [];
  return columns.length === 1 ? columns[0] : name.replace(/^`(.*)`$/s, "$1");
}

function refuseUnknownName(name: string, known: readonly string[]): void {
  if (known.includes(name)) return;
  const choices =
    known.length > 0
      ? `; the choices are ${quotedList([...new Set(known)])}`
      : ", which has only an intercept";
  throw new InputError(
    `--means: "${name}" is not in the fixed part${choices}.${didYouMean(name, known)}`,
  );
}

function atValues(
  { name, cells }: Axis,
  values: readonly number[],
  { variables }: Design,
): Axis {
  const isFactor = variables.some(
    ({ kind, expression }) =>
      kind === "factor" && namesIn(expression).includes(name),
  );
  if (cells.kind === "number" && !isFactor) return numberAxis(name, values);
  throw new InputError(
    `--means: "${name}" is a factor, so it takes no values. Each of its levels is used.`,
  );
}

function checkSize(text: string, { compared, by }: MeansRequest): void {
  const size = (axes: readonly Axis[]): number =>
    axes.reduce((count, { labels }) => count * labels.length, 1);
  const means = size(compared);
  if (means === 1) {
    const [{ name }] = compared;
    throw new InputError(
      `--means: "${name}" is a covariate. Give the values to compare, as in "${spell(name)}=0,1".`,
    );
  }
  const pairs = (size(by) * means * (means - 1)) / 2;
  if (pairs <= MAX_PAIRS) return;
  throw new InputError(
    `--means "${text}" makes ${withCommas(pairs)} pairs; the limit is ${withCommas(MAX_PAIRS)}.`,
  );
}

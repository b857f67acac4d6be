// The models that were tried on one response of one file, side by side.
import type { FitRecord } from "../../batch/result.js";
import type { Diagnosis } from "../../diagnostics/result.js";
import { decimals } from "../../format.js";
import { FAMILIES } from "../../model/families/index.js";
import { comparisonGrid, starsFor } from "../../report/content/comparison.js";
import { headlineOf } from "../../report/content/verdict.js";
import { flagOf } from "../../report/flags.js";
import { byId, element, hint, linkButton } from "../dom.js";
import type { Options } from "../form/fields.js";
import { labelOfFlag } from "../form/problem.js";
import { choicesOf, namesOf } from "../model/choices.js";

export interface Attempt {
  /** It tells one reading of a file from another. */
  readonly data: object;
  readonly model: Options;
  readonly result: FitRecord | Diagnosis;
  /** Brings its report and its options back. */
  reopen(): void;
}

/** Beyond this, the second oldest gives way: the first is the original model. */
const MAX_SHOWN = 5;

const describe = ({ formula, ...others }: Options): string =>
  [
    formula,
    ...Object.entries(others).map(
      ([name, value]) => `${labelOfFlag(flagOf(name))}: ${value}`,
    ),
  ].join(" · ");

const responseOf = ({ formula }: Options): string =>
  choicesOf(String(formula))?.response ?? String(formula).split("~")[0];

const columnsOf = (model: Options): string =>
  namesOf(`~ ${responseOf(model)}`).join();

export class ModelsTried {
  private attempts: (Attempt & { number: number })[] = [];

  /** The first model that was tried on this response, if it is not this one. */
  originOf(data: object, model: Options): string | undefined {
    const first = this.related(data, model).at(0);
    if (!first || describe(first.model) === describe(model)) return undefined;
    return `${first.result.fit.formula} (${first.result.fit.family} family)`;
  }

  /** A model that is run again keeps its place. */
  add(attempt: Attempt): void {
    const all = this.related(attempt.data, attempt.model);
    const i = all.findIndex(
      ({ model }) => describe(model) === describe(attempt.model),
    );
    if (i >= 0) all[i] = { ...attempt, number: all[i].number };
    else all.push({ ...attempt, number: (all.at(-1)?.number ?? 0) + 1 });
    this.attempts = all.length > MAX_SHOWN ? all.toSpliced(1, 1) : all;
  }

  /** Shows the models if `current`, the result in view, is one of several. */
  show(current: object): void {
    const { attempts } = this;
    const isShown =
      attempts.length > 1 && attempts.some(({ result }) => result === current);
    byId("tried").hidden = !isShown;
    if (!isShown) return;
    const items = attempts.map(({ number, model, result, reopen }) =>
      element(
        "li",
        { value: number, ariaCurrent: String(result === current) },
        element("code", {}, String(model.formula)),
        describe({ ...model, formula: "" }),
        hint(
          "verdict" in result ? headlineOf(result) : "Fitted, but not checked",
          ". ",
          result === current
            ? "Its report is below."
            : linkButton(`Show model ${number}`, reopen),
        ),
      ),
    );
    byId("tried-list").replaceChildren(...items);
    byId("tried-table").replaceChildren(this.table());
    byId("tried-key").textContent = starsFor(
      attempts.map(({ result }) => result),
    );
  }

  private related(data: object, model: Options): typeof this.attempts {
    return this.attempts.filter(
      (each) =>
        each.data === data && columnsOf(each.model) === columnsOf(model),
    );
  }

  private table(): HTMLElement {
    const { attempts } = this;
    const { columns, rows } = comparisonGrid(
      attempts.map(({ number }) => `Model ${number}`),
      attempts.map(({ result }) => result),
    );
    const aics = attempts.map(({ result }) => decimals(result.fit.aic, 1));
    const aicRow = columns.map(({ title }, i) =>
      i === 0 ? "AIC" : title.startsWith("Model") ? (aics.shift() ?? "") : "",
    );
    const headings = columns.map(({ title }) =>
      title ? element("th", { scope: "col" }, title) : element("td"),
    );
    const body = [...rows, ...(this.canCompareAic() ? [aicRow] : [])].map(
      ([name, ...cells]) =>
        element(
          "tr",
          {},
          element("th", { scope: "row" }, name),
          ...cells.map((cell) => element("td", {}, cell)),
        ),
    );
    return element(
      "table",
      {},
      element("thead", {}, element("tr", {}, ...headings)),
      element("tbody", {}, ...body),
    );
  }

  /** AIC compares full likelihoods of the same rows of the same response. */
  private canCompareAic(): boolean {
    const kinds = this.attempts.map(({ model, result: { fit } }) =>
      [
        responseOf(model),
        fit.observations,
        FAMILIES[fit.family].support.continuous,
      ].join(),
    );
    return (
      new Set(kinds).size === 1 &&
      this.attempts.every(({ result }) => result.fit.method === "ml")
    );
  }
}

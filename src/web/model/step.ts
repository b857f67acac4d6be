// The second step: the model and its options. The fields are the only record of
// the model; the pickers are redrawn from them.
import { spell } from "../../formula/syntax.js";
import {
  FAMILIES,
  FAMILY_NAMES,
  type FamilyName,
} from "../../model/families/index.js";
import {
  CONTRAST_FLAGS,
  INFERENCE_FLAGS,
  MODEL_FLAGS,
  POOL_FLAGS,
  TEST_FLAGS,
} from "../../report/flags.js";
import type { Contents } from "../background/jobs.js";
import { byId, linkButton } from "../dom.js";
import { Fields, type Options } from "../form/fields.js";
import { applicableTo } from "./applicability.js";
import { type Choices, choicesOf, formulaOf, namesOf } from "./choices.js";
import { showExtras } from "./extras.js";
import { setPaused, showPickers, disablePickers } from "./pickers.js";
import { type Suggestion, suggestFamily } from "./suggestion.js";

export type Command = "diagnose" | "fit" | "quadrature";

/** A command with its options, without the data. */
export interface Request {
  readonly command: Command;
  readonly model: Options;
  readonly options: Options;
}

const { formula, family, ...otherModelFlags } = MODEL_FLAGS;
const { means, level, intervals } = INFERENCE_FLAGS;
const { tests, bootstrap, seed, remedies } = TEST_FLAGS;
const { subgroups, subgroupSize, orderBy, coarsen } = TEST_FLAGS;
const { candidate, cut, groups, probabilities } = TEST_FLAGS;

/** A curve such as SSlogis(), which is nonlinear without starting values. */
const SELF_STARTING = /~\s*(?:\w+::)?SS\w+\(/;

export class ModelStep {
  private contents: Contents | undefined;
  private readonly fields = {
    formula: new Fields(byId("formula"), { formula }),
    family: new Fields(byId("family"), { family }),
    model: new Fields(byId("model-options"), otherModelFlags),
    estimates: new Fields(byId("estimate-options"), {
      ...CONTRAST_FLAGS,
      ...{ means, level, intervals },
    }),
    tests: new Fields(byId("test-options"), {
      ...{ bootstrap, seed, ...POOL_FLAGS, remedies, tests },
    }),
    settings: new Fields(byId("test-settings"), {
      ...{ subgroups, subgroupSize, orderBy, coarsen },
      ...{ candidate, cut, groups, probabilities },
    }),
    quadrature: new Fields(byId("quadrature-options"), {
      points: {
        label: "Node counts",
        value: "1,5,25",
        help: "the numbers of nodes per dimension to compare, as 1,5,25 (default: up to 100)",
      },
    }),
  };

  constructor(private readonly onEdit: () => void) {
    byId("model").addEventListener("input", onEdit);
    for (const id of ["formula", "family", "model-options"]) {
      byId(id).addEventListener("input", () => this.redraw());
    }
  }

  request(command: Command): Request {
    const { estimates, tests, settings, quadrature } = this.fields;
    const model = this.modelOptions();
    // The study's own counts take the place of the model's.
    if (command === "quadrature") delete model.points;
    const own = {
      diagnose: [estimates, tests, settings],
      fit: [estimates],
      quadrature: [quadrature],
    }[command];
    const options = Object.assign({}, ...own.map((each) => each.values()));
    return { command, model, options };
  }

  /**
   * Takes newly read data. The model is kept, unless it uses a column that no
   * longer exists.
   */
  setData(contents: Contents): void {
    const text = Object.values(this.modelOptions()).join("\n");
    const names = new Set(contents.columns.map(({ name }) => name));
    const lost = this.contents?.columns.some(
      ({ name }) => !names.has(name) && text.includes(name),
    );
    if (lost) this.start({});
    this.contents = contents;
    this.redraw();
  }

  /** Resets the form to these options, before the data are read. */
  start(options: object): void {
    for (const fields of Object.values(this.fields)) fields.set(options);
    this.contents = undefined;
  }

  /** Replaces the model's options, and keeps the others. */
  setModel(options: Options): void {
    const { formula, family, model } = this.fields;
    for (const fields of [formula, family, model]) fields.set(options);
    this.redraw();
    this.onEdit();
  }

  private amend(change: Options): void {
    this.setModel({ ...this.modelOptions(), ...change });
  }

  private modelOptions(): Record<string, unknown> {
    const { formula, family, model } = this.fields;
    return { ...formula.values(), ...family.values(), ...model.values() };
  }

  private redraw(): void {
    const { contents } = this;
    if (!contents) return;
    const options = this.modelOptions();
    const formula = String(options.formula ?? "");
    const family = FAMILIES[(options.family ?? FAMILY_NAMES[0]) as FamilyName];
    const nonlinear =
      Boolean(options.start ?? options.param) || SELF_STARTING.test(formula);
    const choices = nonlinear ? undefined : choicesOf(formula);
    if (nonlinear) {
      disablePickers(
        "This model is nonlinear. Its mean is the formula below; its parameters and their random effects are under Model options.",
      );
    } else if (choices) {
      showPickers(choices, contents, (picked) => this.pick(picked, choices));
    } else {
      setPaused(true);
    }
    showExtras({ options, family, choices, contents }, (change) =>
      this.amend(change),
    );
    // A name that is no column may be a parameter that still needs its starting value.
    const hasParameters = namesOf(formula).some(
      (name) => !contents.table.columns.has(name),
    );
    const applicable = applicableTo({
      family,
      nonlinear: nonlinear || hasParameters,
      oneFactor: !choices || choices.kept.otherBars.length === 0,
    });
    this.fields.model.showOnly(applicable);
    for (const id of ["quadrature", "quadrature-options"]) {
      byId(id).hidden = !applicable.points;
    }
    this.showSuggestion(choices?.response ?? "", family.support.kind);
  }

  /** A new response brings the family that suits it. */
  private pick(picked: Choices, before: Choices): void {
    const isNew = picked.response !== before.response;
    const suggestion = isNew && this.suggestionFor(picked.response);
    this.amend({
      formula: formulaOf(picked),
      ...(suggestion && { family: suggestion.family }),
    });
  }

  private suggestionFor(response: string): Suggestion | undefined {
    const column = this.contents?.columns.find(
      ({ name }) => spell(name) === response,
    );
    return column && suggestFamily(column);
  }

  private showSuggestion(response: string, kind: Suggestion["kind"]): void {
    const suggestion = this.suggestionFor(response);
    const help = byId("family-family-help");
    if (!suggestion) return help.replaceChildren("The kind of response");
    const { family, holds } = suggestion;
    const use = linkButton(`Use ${family}`, () => {
      this.amend({ family });
      byId("family-family").focus();
    });
    const offer = suggestion.kind === kind ? [] : [". ", use];
    help.replaceChildren(`${response} seems to hold ${holds}`, ...offer);
  }
}

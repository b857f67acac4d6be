// The second step: the model and its options. The formula's text is the only
// record of the model; the pickers are redrawn from it.
import { spell } from "../../formula/syntax.js";
import { familiesWith } from "../../model/families/index.js";
import {
  CONTRAST_FLAGS,
  MODEL_FLAGS,
  POOL_FLAGS,
  TEST_FLAGS,
} from "../../report/flags.js";
import type { Contents } from "../background/jobs.js";
import { byId } from "../dom.js";
import { Fields, type Options } from "../form/fields.js";
import { type Choices, choicesOf, formulaOf } from "./choices.js";
import { setPaused, showPickers, disablePickers } from "./pickers.js";

export type Command = "diagnose" | "quadrature";

/** A command with its options, without the data. */
export interface Request {
  readonly command: Command;
  readonly model: Options;
  readonly options: Options;
}

const { formula, family, ...otherModelFlags } = MODEL_FLAGS;
const { tests, bootstrap, seed, ...otherTestFlags } = TEST_FLAGS;

/** A curve such as SSlogis(), which is nonlinear without starting values. */
const SELF_STARTING = /~\s*(?:\w+::)?SS\w+\(/;

export class ModelStep {
  private contents: Contents | undefined;
  private readonly fields = {
    formula: new Fields(byId("formula"), { formula }),
    family: new Fields(byId("family"), { family }),
    model: new Fields(byId("model-options"), otherModelFlags),
    diagnose: new Fields(byId("test-options"), {
      ...{ bootstrap, seed, ...CONTRAST_FLAGS, tests },
      ...{ ...otherTestFlags, ...POOL_FLAGS },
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
    byId("formula").addEventListener("input", () => this.redraw());
    byId("model-options").addEventListener("input", () => this.redraw());
  }

  request(command: Command): Request {
    const model = this.modelOptions();
    // The study's own counts take the place of the model's.
    if (command === "quadrature") delete model.points;
    return { command, model, options: this.fields[command].values() };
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

  /**
   * Changes some of the model's options, and moves the focus to the run button.
   */
  amend(change: object): void {
    const { formula, family, model } = this.fields;
    const options = { ...this.modelOptions(), ...change };
    for (const fields of [formula, family, model]) fields.set(options);
    this.redraw();
    this.onEdit();
    byId("diagnose").focus({ preventScroll: true });
    byId("model").scrollIntoView({ block: "end" });
  }

  private modelOptions(): Record<string, unknown> {
    const { formula, family, model } = this.fields;
    return { ...formula.values(), ...family.values(), ...model.values() };
  }

  private redraw(): void {
    const { formula = "", start, param } = this.modelOptions();
    if (start || param || SELF_STARTING.test(String(formula))) {
      return disablePickers(
        "This model is nonlinear. Its mean is the formula below; its parameters and their random effects are under Model options.",
      );
    }
    const choices = choicesOf(String(formula));
    if (!choices || !this.contents) return setPaused(true);
    showPickers(choices, this.contents, (picked) =>
      this.applyChoices(picked, choices),
    );
  }

  private applyChoices(picked: Choices, before: Choices): void {
    this.fields.formula.set({ formula: formulaOf(picked) });
    if (picked.response !== before.response) {
      this.chooseFamilyFor(picked.response);
    }
    this.redraw();
    this.onEdit();
  }

  /**
   * Selects the binomial family for a response with two values, and deselects
   * it for any other.
   */
  private chooseFamilyFor(response: string): void {
    const column = this.contents?.columns.find(
      ({ name }) => spell(name) === response,
    );
    const { family } = this.fields;
    const [binary] = familiesWith(
      ({ support }) => support.kind === "successes",
    );
    if (column?.binary) family.set({ family: binary });
    else if (family.values().family === binary) family.set({});
  }
}

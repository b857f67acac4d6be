import type { Table } from "../../data/table.js";
import { InputError } from "../../errors.js";
import { buildModel } from "../../model/build.js";
import type { Model } from "../../model/model.js";
import { at } from "../scenario/place.js";
import type { CheckedScenario } from "../scenario/schema.js";
import { RESPONSE } from "./design.js";

/** The scenario's fitted model, on a design with a response. */
export function fittedModel({ fit }: CheckedScenario, data: Table): Model {
  return at("fit", () => {
    const model = buildModel(data, fit);
    if (model.columnNames.includes(RESPONSE)) return model;
    throw new InputError(`the formula must use the response, "${RESPONSE}".`);
  });
}

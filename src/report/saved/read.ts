import { InputError } from "../../errors.js";
import { kindOf, type Result } from "../result.js";

const SCHEMA = 1;

/** Opens a result that was saved as JSON, or throws InputError to say why not. */
export function readResult(json: string): Result {
  const value = parse(json);
  if (typeof value.schema === "number" && value.schema > SCHEMA) {
    throw new InputError(
      `This result has schema ${value.schema}, so a newer mixcheck saved it. This version reads schema ${SCHEMA}.`,
    );
  }
  if (value.schema !== SCHEMA || !kindOf(value)) {
    throw new InputError("This JSON is not a result that mixcheck saved.");
  }
  return value as Result;
}

function parse(json: string): { schema?: unknown } {
  try {
    return Object(JSON.parse(json));
  } catch (cause) {
    throw new InputError("This file is not JSON, or it is cut short.", {
      cause,
    });
  }
}

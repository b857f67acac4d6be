import { InputError } from "../../errors.js";
import { withCommas } from "../../wording.js";
import { rowCount } from "../truth/design.js";
import {
  axesOf,
  type Axis,
  describePoint,
  type Point,
  pointsOf,
  scenarioAt,
} from "./grid.js";
import { LIMITS } from "./limits.js";
import { at, refuseAt } from "./place.js";
import { parse } from "./problems.js";
import { type CheckedScenario, SCENARIO } from "./schema.js";

export interface Cell {
  readonly at: Point["at"];
  /** The scenario with this cell's values filled in, and without a grid. */
  readonly scenario: CheckedScenario;
}

/** A validated scenario, with its grid expanded into cells. */
export interface Plan {
  readonly scenario: CheckedScenario;
  readonly axes: Axis[];
  readonly cells: readonly Cell[];
}

export function planScenario(given: unknown): Plan {
  const scenario = check(given);
  const cells = pointsOf(scenario.grid).map((point) => {
    const changed = scenarioAt(scenario, point);
    return { at: point.at, scenario: inCell(point, () => check(changed)) };
  });
  return { scenario, axes: axesOf(scenario.grid), cells };
}

/** Runs `work`, and prefixes any InputError with the grid cell's values. */
export function inCell<Result>(
  cell: Pick<Cell, "at">,
  work: () => Result,
): Result {
  const point = describePoint(cell.at);
  return at(point && `Where ${point}`, work);
}

function check(given: unknown): CheckedScenario {
  refuseHiddenKeys(given);
  const scenario = parse(SCENARIO, given);
  const rows = rowCount(scenario.design);
  if (rows > LIMITS.rows) {
    refuseAt(
      "design",
      `it has ${withCommas(rows)} rows; the limit is ${withCommas(LIMITS.rows)}.`,
    );
  }
  return scenario;
}

const MAX_DEPTH = 20;

/** Refuses a key called `__proto__`, which zod would silently drop. */
function refuseHiddenKeys(value: unknown, path: string[] = []): void {
  if (typeof value !== "object" || value === null) return;
  if (path.length > MAX_DEPTH) {
    throw new InputError(`${path[0]}: it is nested too deeply.`);
  }
  for (const [key, inner] of Object.entries(value)) {
    if (key === "__proto__") {
      refuseAt([...path, key].join("."), "choose another name.");
    }
    refuseHiddenKeys(inner, [...path, key]);
  }
}

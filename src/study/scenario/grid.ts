import { withCommas } from "../../wording.js";
import { LIMITS } from "./limits.js";
import { refuseAt } from "./place.js";
import type { CheckedScenario } from "./schema.js";

type Coordinate = number | string | boolean;

export interface Axis {
  /** A path in the scenario, or the name of a labelled axis. */
  name: string;
  /** The values along the axis. A list or an object is shown as its JSON. */
  values: Coordinate[];
}

type Change = [path: string, value: unknown];

interface Step {
  readonly coordinate: Coordinate;
  readonly changes: Change[];
}

/** One combination of the axes' values. */
export interface Point {
  readonly at: Record<string, Coordinate>;
  readonly changes: Change[];
}

type Grid = CheckedScenario["grid"];

const VARIABLE = [
  "design",
  "truth",
  "fit",
  "diagnose",
  "runs",
  "seed",
  "level",
];

function stepsOf(name: string, axis: Grid[string]): Step[] {
  const steps: Step[] = Array.isArray(axis)
    ? axis.map((value) => ({
        coordinate:
          typeof value === "object"
            ? JSON.stringify(value)
            : (value as Coordinate),
        changes: [[name, value]],
      }))
    : Object.entries(axis).map(([label, changes]) => ({
        coordinate: label,
        changes: Object.entries(changes),
      }));
  if (steps.length === 0) refuseAt(`grid.${name}`, "an axis needs a value.");
  if (new Set(steps.map(({ coordinate }) => coordinate)).size < steps.length) {
    refuseAt(`grid.${name}`, "a value is listed twice.");
  }
  return steps;
}

export function axesOf(grid: Grid): Axis[] {
  return Object.entries(grid).map(([name, axis]) => ({
    name,
    values: stepsOf(name, axis).map(({ coordinate }) => coordinate),
  }));
}

/** The last axis varies fastest. Without axes there is one point. */
export function pointsOf(grid: Grid): Point[] {
  const cells = axesOf(grid).reduce((n, { values }) => n * values.length, 1);
  if (cells > LIMITS.cells) {
    refuseAt(
      "grid",
      `it has ${withCommas(cells)} cells; the limit is ${withCommas(LIMITS.cells)}.`,
    );
  }
  return Object.entries(grid).reduce<Point[]>(
    (points, [name, axis]) =>
      points.flatMap(({ at, changes }) =>
        stepsOf(name, axis).map((step) => ({
          at: { ...at, [name]: step.coordinate },
          changes: [...changes, ...step.changes],
        })),
      ),
    [{ at: {}, changes: [] }],
  );
}

/**
 * A copy of the scenario with a grid point's values. It has not been validated.
 */
export function scenarioAt(base: CheckedScenario, { changes }: Point): unknown {
  const paths = changes.map(([path]) => path);
  paths.forEach((path, i) => {
    const undone = paths
      .slice(0, i)
      .find((earlier) => `${earlier}.`.startsWith(`${path}.`));
    if (undone) refuseAt("grid", `"${path}" would undo "${undone}".`);
    if (!VARIABLE.includes(path.split(".")[0])) {
      refuseAt(
        "grid",
        `"${path}" must start with one of ${VARIABLE.join(", ")}.`,
      );
    }
  });
  return changes.reduce<unknown>(
    (scenario, [path, value]) =>
      replace(scenario, path.split("."), value, path),
    { ...base, grid: {} },
  );
}

function replace(
  holder: unknown,
  [key, ...rest]: readonly string[],
  value: unknown,
  path: string,
): unknown {
  if (key === undefined) return value;
  const isObject = typeof holder === "object" && holder !== null;
  const exists = isObject && Object.hasOwn(holder, key);
  // Only the last key of a path may be absent, as it is for a setting left at
  // its default.
  const isNew = isObject && rest.length === 0 && !Array.isArray(holder);
  if (!(exists || isNew) || key === "__proto__") {
    refuseAt("grid", `"${path}" leads nowhere: there is no "${key}".`);
  }
  const inner = replace(Reflect.get(holder, key), rest, value, path);
  return Array.isArray(holder)
    ? holder.with(Number(key), inner)
    : { ...holder, [key]: inner };
}

/** Describes a grid point, as in `design.clusters = 100, effect = gamma`. */
export function describePoint(at: Point["at"]): string {
  return Object.entries(at)
    .map(([name, value]) => `${name} = ${value}`)
    .join(", ");
}

// The option `cut`: the points at which the user cuts covariates.
import { InputError } from "../../../../errors.js";
import type { Settings } from "../../../settings.js";

/** A covariate's name, and its cut points in ascending order. */
export type Cut = [name: string, points: number[]];

/** Reads the option `cut` in any of its forms, and sorts each list of points. */
export function readCuts(cut: NonNullable<Settings["cut"]>): Cut[] {
  const entries =
    cut !== null && typeof cut === "object" && !Array.isArray(cut)
      ? Object.entries(cut)
      : [cut].flat().map(String).map(parseCut);
  return entries.map(([name, points]: [string, unknown]) => {
    if (
      Array.isArray(points) &&
      points.length > 0 &&
      points.every(Number.isFinite)
    ) {
      return [name, points.toSorted((a, b) => a - b)];
    }
    throw new InputError(
      `--cut needs a name and a list of numbers, as in "age=0,12", but "${name}" has no such list.`,
    );
  });
}

function parseCut(text: string): Cut {
  const [, name = text, points] = /^(.*)=([^=]*)$/s.exec(text) ?? [];
  const read = (point: string): number => (point.trim() ? Number(point) : NaN);
  return [name.trim(), points?.split(",").map(read) ?? []];
}

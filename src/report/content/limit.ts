import { parametersOf } from "../../fit/result.js";
import type { LimitResult, Limits } from "../../study/limit/limit.js";
import { describePoint } from "../../study/scenario/grid.js";
import { counted } from "../../wording.js";
import { decimals } from "../../format.js";
import {
  grid,
  list,
  numberColumns,
  type Section,
  section,
  textColumns,
} from "./blocks.js";

const TITLE = "Limiting estimates";

export function limitSections(result: LimitResult): Section[] {
  if (result.cells.length === 0) return limitSection(TITLE, result);
  return result.cells.flatMap((cell) =>
    limitSection(`${TITLE} where ${describePoint(cell.at)}`, cell),
  );
}

function limitSection(title: string, limits: Limits): Section[] {
  const { observed, coarsened, bias, subgroups } = limits;
  const [fromObserved, fromCoarsened] = [observed, coarsened].map(parametersOf);
  const rows = bias.flatMap(({ name, truth }, i) => {
    const estimates = [fromObserved[i].estimate, fromCoarsened[i].estimate];
    const own = row(name, truth, estimates);
    if (!name.startsWith("var(")) return [own];
    const sd = truth && Math.sqrt(truth);
    return [own, row(name.replace("var", "sd"), sd, estimates.map(Math.sqrt))];
  });
  const notes = [
    `The coarsened data keep whether each of ${counted(subgroups, "subgroup")} has a success.`,
    ...(bias.some(({ truth }) => truth === null)
      ? ["A parameter with no true value has no counterpart in the true model."]
      : []),
    ...observed.notes.map(({ message }) => `Observed: ${message}`),
    ...coarsened.notes.map(({ message }) => `Coarsened: ${message}`),
  ];
  const columns = ["True", "Observed", "Bias", "Coarsened", "Bias"];
  return section(
    title,
    grid([...textColumns(""), ...numberColumns(...columns)], rows),
    list(notes),
  );
}

function row(name: string, truth: number | null, limits: number[]): string[] {
  return [
    name,
    truth === null ? "" : decimals(truth, 4),
    ...limits.flatMap((limit) => [decimals(limit, 4), biasOf(limit, truth)]),
  ];
}

function biasOf(limit: number, truth: number | null): string {
  if (truth === null) return "";
  const relative = truth ? ` (${decimals(100 * (limit / truth - 1), 1)}%)` : "";
  return decimals(limit - truth, 4) + relative;
}

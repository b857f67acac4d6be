import { describePoint } from "../../study/scenario/grid.js";
import type {
  CellResult,
  Count,
  Rate,
  StudyResult,
} from "../../study/summary/result.js";
import { withCommas } from "../../wording.js";
import { commonFormat, decimals } from "../../format.js";
import {
  type Block,
  facts,
  grid,
  withFigures,
  list,
  numberColumns,
  paragraph,
  type Section,
  section,
  textColumns,
} from "./blocks.js";

export function studySections(result: StudyResult): Section[] {
  const { scenario, cells } = result;
  return [
    ...withFigures(
      section(
        "Study",
        paragraph(scenario.description ?? ""),
        paragraph("Monte Carlo standard errors are in brackets."),
      ),
      "power",
    ),
    ...cells.flatMap((cell) =>
      section(
        describePoint(cell.at) || "Results",
        counts(cell),
        rates(cell),
        estimates(cell),
        list(reasons(cell)),
      ),
    ),
    ...(cells.length > 1
      ? section("Verdicts' rejection rates", overview(result))
      : []),
  ];
}

function withError(found: Rate | null | undefined): string {
  if (!found) return "";
  return `${decimals(found.rate, 3)} (${decimals(found.error, 3)})`;
}

function counts({
  runs,
  failed,
  singular,
  bootstrap,
  level,
}: CellResult): Block {
  const kind = bootstrap.pooled ? ", pooled" : "";
  return facts([
    [
      "Runs",
      `${withCommas(runs)}; ${withCommas(failed.count)} failed, ${withCommas(singular)} singular`,
    ],
    [
      "Replicates",
      `${withCommas(bootstrap.replicates)}${kind}; ${withCommas(bootstrap.failed)} failed`,
    ],
    ["Level", String(level)],
  ]);
}

function rates({ tests, verdict }: CellResult): Block {
  const rows = (["random", "fixed"] as const).flatMap((part) => {
    const own = tests.filter((test) => test.part === part);
    const testRows = own.flatMap(({ id, pValues }) =>
      Object.entries(pValues).map(([name, rate], i) =>
        rateRow(i === 0 ? id : "", name, rate),
      ),
    );
    const overall = verdict[part];
    return overall
      ? [...testRows, rateRow(`Verdict, ${part} part`, "", overall)]
      : testRows;
  });
  return grid(
    [...textColumns("Test", "p-value"), ...numberColumns("Rejected", "Runs")],
    rows,
  );
}

function rateRow(test: string, reference: string, rate: Rate): string[] {
  return [test, reference, withError(rate), withCommas(rate.runs)];
}

function estimates(cell: CellResult): Block {
  const format = commonFormat(
    cell.estimates.map(({ error }) => error),
    2,
  );
  return grid(
    [...textColumns("Parameter"), ...numberColumns("Mean estimate", "SD")],
    cell.estimates.map(({ name, mean, sd, error }) => [
      name,
      `${format(mean)} (${format(error)})`,
      format(sd),
    ]),
  );
}

/**
 * Lists why runs failed or tests were skipped. Tests skipped for the same
 * reason share a line.
 */
function reasons({ failed, tests }: CellResult): string[] {
  const clauses = ({ reasons }: Count): string[] =>
    reasons.map(({ reason, count }) => `${withCommas(count)} times: ${reason}`);
  const skips = new Map<string, string[]>();
  for (const { id, skipped } of tests) {
    for (const clause of clauses(skipped)) {
      skips.set(clause, [...(skips.get(clause) ?? []), id]);
    }
  }
  return [
    ...clauses(failed).map((clause) => `A run failed ${clause}`),
    ...Array.from(
      skips,
      ([clause, ids]) => `Skipped ${ids.join(", ")} ${clause}`,
    ),
  ].map((line) => line.replace(" 1 times:", " once:"));
}

function overview({ axes, cells }: StudyResult): Block {
  return grid(
    [
      ...textColumns(...axes.map(({ name }) => name)),
      ...numberColumns("Random part", "Fixed part"),
    ],
    cells.map(({ at, verdict }) => [
      ...axes.map(({ name }) => String(at[name])),
      withError(verdict.random),
      withError(verdict.fixed),
    ]),
  );
}

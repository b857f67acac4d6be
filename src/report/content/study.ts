import { describePoint } from "../../study/scenario/grid.js";
import type {
  CellResult,
  Count,
  FindingRate,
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
import { PARTS } from "./verdict.js";

export function studySections(result: StudyResult): Section[] {
  const { scenario, axes, cells, runNotes = [] } = result;
  return [
    ...withFigures(
      section(
        "Study",
        paragraph(scenario.description ?? ""),
        paragraph("Monte Carlo standard errors are in brackets."),
        list(runNotes.map(({ message }) => message)),
      ),
      "power",
    ),
    ...cells.flatMap((cell) =>
      section(
        describePoint(cell.at) || "Results",
        counts(cell),
        rates(cell),
        findings(cell),
        estimates(cell),
        list(reasons(cell)),
      ),
    ),
    ...(cells.length > 1
      ? section("Verdicts' rejection rates", overview(axes, cells))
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

function rates({ tests, checks, verdict }: CellResult): Block {
  const rowFor = (
    name: string,
    reference: string,
    rate: Rate | null,
  ): string[][] => (rate ? [rateRow(name, reference, rate)] : []);
  const rows = PARTS.flatMap(([part]) => [
    ...tests
      .filter((test) => test.part === part)
      .flatMap(({ id, pValues }) =>
        Object.entries(pValues).map(([name, rate], i) =>
          rateRow(i === 0 ? id : "", name, rate),
        ),
      ),
    ...checks
      .filter((check) => check.part === part)
      .flatMap(({ code, p }) => rowFor(code, "bootstrap", p)),
    ...rowFor(`Verdict, ${part} part`, "", verdict[part]),
  ]);
  return grid(
    [...textColumns("Test", "p-value"), ...numberColumns("Rejected", "Runs")],
    [...rows, ...rowFor("Verdict, overall", "", verdict.overall)],
  );
}

function findings(cell: CellResult): Block {
  return grid(
    [...textColumns("First finding"), ...numberColumns("Share of runs")],
    cell.findings.map((finding) => [findingName(finding), withError(finding)]),
  );
}

function findingName({ code, term, group }: FindingRate): string {
  const place = [term, group].filter(Boolean).join(" | ");
  return place ? `${code} (${place})` : code;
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
function reasons({ failed, tests, checks }: CellResult): string[] {
  const clauses = ({ reasons }: Count): string[] =>
    reasons.map(({ reason, count }) => `${withCommas(count)} times: ${reason}`);
  const skips = new Map<string, string[]>();
  // A check that never applied to the model needs no remark.
  const sometimes = checks
    .filter(({ p }) => p)
    .map(({ code, skipped }) => ({ id: code, skipped }));
  for (const { id, skipped } of [...tests, ...sometimes]) {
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

function overview(axes: StudyResult["axes"], cells: CellResult[]): Block {
  return grid(
    [
      ...textColumns(...axes.map(({ name }) => name)),
      ...numberColumns("Overall", "Response", "Random", "Fixed"),
      ...textColumns("Commonest finding"),
    ],
    cells.map(({ at, verdict, findings: [commonest] }) => [
      ...axes.map(({ name }) => String(at[name])),
      withError(verdict.overall),
      ...PARTS.map(([part]) => withError(verdict[part])),
      commonest
        ? `${findingName(commonest)}, ${decimals(commonest.rate, 2)}`
        : "",
    ]),
  );
}

// Measured rates beside the printed ones, and the list of those missed.
import { boldIf, NONE, table } from "./markdown.js";
import type { Paper } from "./printed.js";
import type { Rate, Studies } from "./runs.js";
import { testIn } from "./sizes.js";

const MAX_ERRORS = 3;

interface ComparedRow {
  design: string;
  label: string;
  /** The number of the paper's table. */
  number: string;
  figures: ({ column: string; text: string; missed: boolean } | null)[];
}

/** The two-sample z statistic for the equality of a measured and a printed rate. */
function errorsApart(
  { rate, error, runs }: Rate,
  printed: number,
  printedRuns: number,
): number {
  const common = (rate * runs + printed * printedRuns) / (runs + printedRuns);
  const spread = common * (1 - common);
  const variance = Math.max(error ** 2, spread / runs) + spread / printedRuns;
  return Math.abs(rate - printed) / Math.sqrt(variance) || 0;
}

/** For each row of a paper, its figures; null where either rate is lacking. */
function figuresOf(
  { columns, rows, runs }: Paper,
  studies: Studies,
): ComparedRow[] {
  return rows.map(([design, number, printedRates]) => {
    const { label, usual } = studies[design];
    const figures = Object.entries(columns).map(([column, [id, key]], i) => {
      const test = testIn(usual, id);
      const measured = test?.pValues[key] ?? test?.components[key];
      const printed = printedRates[i];
      if (printed === null || !measured) return null;
      const missed = errorsApart(measured, printed, runs) > MAX_ERRORS;
      const text = `${measured.rate.toFixed(3)} (${printed})`;
      return { column, text, missed };
    });
    return { design, label, number, figures };
  });
}

export function paperTable(paper: Paper, studies: Studies): string {
  const rows = figuresOf(paper, studies).map(({ label, number, figures }) => [
    label,
    number,
    ...figures.map((one) => (one ? boldIf(one.missed, one.text) : NONE)),
  ]);
  return table(["", "Table", ...Object.keys(paper.columns)], rows);
}

/** A row for each design with a miss. */
export function missTable(papers: Paper[], studies: Studies): string {
  const rows = papers.flatMap((paper) =>
    figuresOf(paper, studies).flatMap(({ design, label, figures }) => {
      const missed = figures.flatMap((figure) =>
        figure?.missed ? [figure] : [],
      );
      if (missed.length === 0) return [];
      const list = missed.map(({ column, text }) => `${column} ${text}`);
      return [
        [label, list.join("; "), paper.reasons?.[design] ?? "Not known."],
      ];
    }),
  );
  return table(["Design", "Here (printed)", "Reason"], rows, { text: true });
}

// Measured rates beside the printed ones, and the list of those missed.
import { boldIf, NONE, table } from "./markdown.js";
import { testIn } from "./sizes.js";

const MAX_ERRORS = 3;

/** In errors of the difference, were both rates estimates of the same one. */
function errorsApart({ rate, error, runs }, printed, printedRuns) {
  const common = (rate * runs + printed * printedRuns) / (runs + printedRuns);
  const spread = common * (1 - common);
  const variance = Math.max(error ** 2, spread / runs) + spread / printedRuns;
  return Math.abs(rate - printed) / Math.sqrt(variance) || 0;
}

/** For each row of a paper, its figures; null where either rate is lacking. */
function figuresOf({ columns, rows, runs }, studies) {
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

export function paperTable(paper, studies) {
  const rows = figuresOf(paper, studies).map(({ label, number, figures }) => [
    label,
    number,
    ...figures.map((one) => (one ? boldIf(one.missed, one.text) : NONE)),
  ]);
  return table(["", "Table", ...Object.keys(paper.columns)], rows);
}

/** A row for each design with a miss. */
export function missTable(papers, studies) {
  const rows = papers.flatMap((paper) =>
    figuresOf(paper, studies).flatMap(({ design, label, figures }) => {
      const missed = figures.filter((figure) => figure?.missed);
      if (missed.length === 0) return [];
      const list = missed.map(({ column, text }) => `${column} ${text}`);
      return [
        [label, list.join("; "), paper.reasons?.[design] ?? "Not known."],
      ];
    }),
  );
  return table(["Design", "Here (printed)", "Reason"], rows, { text: true });
}

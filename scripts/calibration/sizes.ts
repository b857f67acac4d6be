// The tables of rejection rates on true models.
import { FIXED, RANDOM } from "./designs.js";
import { boldIf, code, shown, table } from "./markdown.js";
import type { Rate, Study, Summary } from "./runs.js";

const LEVEL = 0.05;
const BAND = [0.035, 0.065];

export const testIn = (
  cell: Summary,
  id: string,
): Summary["tests"][number] | undefined =>
  cell.tests.find((test) => test.id === id);

/** A row of a table: its name, and how to read its rate from a summary. */
type Row = [name: string, read: (cell: Summary) => Rate | null | undefined];

const ROWS = [...RANDOM, ...FIXED].map((id): Row => [
  code(id),
  (cell) => testIn(cell, id)?.p,
]);

function isOutside(rate: { rate: number } | null | undefined): boolean {
  const rounded = Number(shown(rate, 3));
  return rounded < BAND[0] || rounded > BAND[1];
}

/** The Monte Carlo error of an exact size. Pooling adds the noise of the critical value. */
const errorOf = ({ bootstrap }: Summary, runs: number): number =>
  Math.sqrt(((bootstrap.pooled ? 2 : 1) * LEVEL * (1 - LEVEL)) / runs);

/** The mean rate over all designs, weighted by their runs. */
function overall(rates: (Rate | null | undefined)[]): { rate: number } {
  const known = rates.filter((rate) => !!rate);
  const total = (of: (rate: Rate) => number): number =>
    known.reduce((sum, each) => sum + of(each), 0);
  const runs = total(({ runs }) => runs);
  return { rate: total(({ rate, runs }) => rate * runs) / runs };
}

export function sizeTable(studies: Study[]): string {
  const cells = studies.map(({ usual }) => usual);
  const rows = ROWS.map(([name, read]) => {
    const rates = cells.map(read);
    const marked = (rate: { rate: number } | null | undefined): string =>
      boldIf(isOutside(rate), shown(rate, 3));
    return [name, ...[...rates, overall(rates)].map(marked)];
  });
  return table(
    ["", ...studies.map(({ label }) => label), "All"],
    [
      ...rows,
      ["Runs", ...cells.map(({ runs }) => runs), ""],
      ["Failed fits", ...cells.map(({ failed }) => failed.count), ""],
      [
        "Monte Carlo error",
        ...cells.map((cell) => errorOf(cell, cell.runs).toFixed(3)),
        "",
      ],
    ],
  );
}

/** How many sizes lie outside the band, and whether chance explains them. */
export function sizeSummary(studies: Study[]): string {
  const sizes = studies.flatMap(({ label, usual }) =>
    ROWS.flatMap(([name, read]) => {
      const rate = read(usual);
      if (!rate) return [];
      const errors = Math.abs(rate.rate - LEVEL) / errorOf(usual, rate.runs);
      return { rate, errors, text: `${name} on ${label}` };
    }),
  );
  const outside = sizes.filter(({ rate }) => isOutside(rate));
  const [worst] = sizes.toSorted((a, b) => b.errors - a.errors);
  return (
    `Of these ${sizes.length} sizes, ${outside.length} lie outside ${BAND.join(" to ")}, and are bold. ` +
    `The furthest from ${LEVEL} is ${worst.text}, by ${worst.errors.toFixed(1)} Monte Carlo errors.`
  );
}

/** Each cell has all rejections and, if they differ, those without a caution. */
export function asymptoticSizeTable(studies: Study[]): string {
  const rows = ROWS.map(([name, read]) => [
    name,
    ...studies.map(({ asymptotic, trustedAsymptotic }) => {
      const [all, trusted] = [asymptotic, trustedAsymptotic].map((cell) =>
        shown(read(cell), 3),
      );
      return all === trusted
        ? all
        : `${all} (${Number(trusted) ? trusted : 0})`;
    }),
  ]);
  return table(["", ...studies.map(({ label }) => label)], rows);
}
